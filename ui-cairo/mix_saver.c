#include "ui-cairo/mix_saver.h"

#include "ipc/needs.h"
#include "ipc/offload.h"
#include "model/sampleplay.h"

struct job {
	struct view *view;
	struct settings *settings; /* a copy, since the job may outlast the actor */
	char *path;
	char *mix;
	GError *error;
};

static void work(void *data)
{
	struct job *job = data;
	needs_save_mix(job->path, job->settings, job->mix, &job->error);
}

static void on_done(void *data)
{
	struct job *job = data;
	if (job->error)
		view_toast(job->view, "%s", job->error->message);
	else
		view_toast(job->view, "Saved to %s", job->path);
	g_clear_error(&job->error);
	g_free(job->mix);
	g_free(job->path);
	settings_destroy(job->settings);
	g_free(job);
}

void mix_saver_save(void *data, const struct tangible *tangible)
{
	struct display *display = data;
	const struct asset *asset = view_asset(&display->view, tangible, 0);
	if (!asset)
		return;
	g_autofree char *settings = settings_format(actor_settings(display->actor));
	struct job *job = g_new(struct job, 1);
	*job = (struct job){&display->view, settings_parse(settings), g_strdup(asset->path),
			    g_strdup(*sampleplay_mix(tangible))};
	offload(work, on_done, job);
}
