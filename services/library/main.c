/* tactus-library: next to scene, hands the files that the scene names, and no others, to loaders
 * on other hosts. */
#include <string.h>

#include "ipc/asset_codec.h"
#include "ipc/offload.h"
#include "ipc/scene_mirror.h"
#include "library/shelf.h"

#define MOST_WAITING 64

struct library {
	struct actor *actor;
	struct scene_mirror *mirror;
	struct shelf *shelf;
	GQueue jobs; /* the head is under way on another thread */
	int64_t served_bytes;
};

struct job {
	struct library *library;
	struct request *request;
	struct asset_request *asset;
	struct pack reply;
	GError *error;
};

static bool scene_names(const struct scene *scene, const struct asset_request *asked)
{
	g_autoptr(GPtrArray) requests = asset_requests(scene);
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *named = requests->pdata[i];
		if (named->kind == asked->kind && strcmp(named->folder, asked->folder) == 0 &&
		    strcmp(named->file, asked->file) == 0)
			return true;
	}
	return false;
}

static void work(void *data)
{
	struct job *job = data;
	const msgpack_object *body = request_body(job->request);
	g_autofree char *sha256 = unpack_text(body, "sha256");
	if (strcmp(request_message(job->request)->topic, COMMAND_LIBRARY_LIST) == 0)
		shelf_list(job->library->shelf, job->asset, &job->reply, &job->error);
	else
		shelf_read(job->library->shelf, job->asset, sha256, unpack_int(body, "offset", 0),
			   &job->reply, &job->error);
}

static void on_done(void *data)
{
	struct job *job = data;
	struct library *library = job->library;
	library->served_bytes += job->reply.bytes->len;
	if (job->error)
		request_fail(job->request, "%s", job->error->message);
	else
		request_reply(job->request, &job->reply);
	g_clear_error(&job->error);
	pack_finish(&job->reply);
	asset_request_destroy(job->asset);
	g_free(g_queue_pop_head(&library->jobs));
	if (library->jobs.length > 0)
		offload(work, on_done, g_queue_peek_head(&library->jobs));
}

static void on_request(void *data, struct request *request)
{
	struct library *library = data;
	const struct scene *scene = scene_mirror_get(library->mirror);
	struct asset_request *asset = asset_request_unpack(request_body(request));
	if (!asset || !scene || !scene_names(scene, asset) ||
	    library->jobs.length == MOST_WAITING) {
		request_fail(request, library->jobs.length == MOST_WAITING
					      ? "the library is busy"
					      : "the scene does not name that file");
		asset_request_destroy(asset);
		return;
	}
	struct job *job = g_new0(struct job, 1);
	*job = (struct job){library, request, asset};
	pack_init(&job->reply);
	g_queue_push_tail(&library->jobs, job);
	if (library->jobs.length == 1)
		offload(work, on_done, job);
}

static void on_scene_changed(void *library)
{
}

static enum health report(void *data, struct pack *status)
{
	struct library *library = data;
	pack_int(status, "served_bytes", library->served_bytes);
	return scene_mirror_get(library->mirror) ? HEALTH_RUNNING : HEALTH_STARTING;
}

static const struct actor_command commands[] = {
	{COMMAND_LIBRARY_LIST, on_request},
	{COMMAND_LIBRARY_READ, on_request},
};

static const struct actor_spec spec = {
	.name = "library",
	ACTOR_COMMANDS(commands),
	.report = report,
};

int main(void)
{
	g_autoptr(GError) error = NULL;
	struct library library = {0};
	library.actor = actor_create(&spec, &library);
	library.mirror = scene_mirror_create(library.actor, on_scene_changed, &library);
	library.shelf = shelf_create(actor_settings(library.actor));
	int status = actor_listen(library.actor, &error) ? actor_run(library.actor)
							 : actor_cannot_start(error);
	/* A job that is still under way only reads, so it may simply end with the process. */
	if (library.jobs.length > 0)
		_Exit(status);
	shelf_destroy(library.shelf);
	actor_destroy(library.actor);
	scene_mirror_destroy(library.mirror);
	return status;
}
