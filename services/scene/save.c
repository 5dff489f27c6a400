#include "scene/save.h"

#include "ipc/log.h"
#include "ipc/offload.h"
#include "scene/patch/patch.h"

/* Each holds a copy of the scene. */
#define MAX_WAITING_SAVES 32

struct save {
	struct scene_service *service;
	struct request *request;
	const struct settings *settings;
	struct scene *scene; /* as it was when the save was asked for */
	char *path;
	GPtrArray *warnings;
	GError *error;
};

static void start_next(struct scene_service *service);

static void write_patch(void *job)
{
	struct save *save = job;
	patch_write(save->scene, save->path, save->settings, save->warnings, &save->error);
	scene_destroy(save->scene);
}

static void reply(const struct save *save)
{
	struct pack body;
	pack_init(&body);
	pack_texts(&body, "warnings", save->warnings);
	request_reply(save->request, &body);
	pack_finish(&body);
	log_info("saved %s", save->path);
}

static void on_written(void *job)
{
	struct save *save = job;
	if (save->error)
		request_fail(save->request, "%s", save->error->message);
	else
		reply(save);
	g_queue_pop_head(&save->service->saves);
	start_next(save->service);
	g_clear_error(&save->error);
	g_ptr_array_unref(save->warnings);
	g_free(save->path);
	g_free(save);
}

/* One at a time, so that of two saves to one file the later wins. */
static void start_next(struct scene_service *service)
{
	if (service->saves.length > 0)
		offload(write_patch, on_written, g_queue_peek_head(&service->saves));
}

void save_begin(void *data, struct request *request)
{
	struct scene_service *service = data;
	g_autofree char *path = unpack_text(request_body(request), "path");
	if (!g_path_is_absolute(path)) {
		request_fail(request, "\"%s\" is not an absolute path", path);
		return;
	}
	if (service->saves.length == MAX_WAITING_SAVES) {
		request_fail(request,
			     "%s: not saved: %d earlier saves are still waiting for the disk", path,
			     MAX_WAITING_SAVES);
		return;
	}
	struct save *save = g_new0(struct save, 1);
	*save = (struct save){
		.service = service,
		.request = request,
		.settings = actor_settings(service->actor),
		.scene = scene_clone(service->scene),
		.path = g_steal_pointer(&path),
		.warnings = g_ptr_array_new_with_free_func(g_free),
	};
	g_queue_push_tail(&service->saves, save);
	if (service->saves.length == 1)
		start_next(service);
}

void save_finish_all(struct scene_service *service)
{
	while (service->saves.length > 0)
		g_main_context_iteration(NULL, true);
}
