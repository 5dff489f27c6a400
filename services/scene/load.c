#include "scene/load.h"

#include "ipc/log.h"
#include "ipc/offload.h"
#include "scene/patch/patch.h"

/* How long a reply waits for the loader, so that the caller can learn of missing samples. */
#define LOADER_PATIENCE_MS 2000

struct load {
	struct scene_service *service;
	struct request *request;
	char *path;
	struct scene *scene;
	GError *error;
	guint timer; /* while it waits for the loader */
};

static void start_next(struct scene_service *service);

static void finish(struct load *load)
{
	struct scene_service *service = load->service;
	if (load->error)
		request_fail(load->request, "%s", load->error->message);
	else
		service_reply_when_durable(service, load->request);
	g_queue_pop_head(&service->loads);
	g_clear_handle_id(&load->timer, g_source_remove);
	g_clear_error(&load->error);
	g_free(load->path);
	g_free(load);
	start_next(service);
}

static gboolean on_patience_ended(void *load)
{
	finish(load);
	return G_SOURCE_REMOVE;
}

static void read_patch(void *job)
{
	struct load *load = job;
	load->scene = patch_read(load->path, &load->error);
}

static void on_read(void *job)
{
	struct load *load = job;
	if (!load->scene) {
		finish(load);
		return;
	}
	log_info("loaded %s", load->path);
	service_replace_scene(load->service, load->scene);
	load->timer = g_timeout_add(LOADER_PATIENCE_MS, on_patience_ended, load);
}

static void start_next(struct scene_service *service)
{
	if (service->loads.length > 0)
		offload(read_patch, on_read, g_queue_peek_head(&service->loads));
}

void load_begin(void *data, struct request *request)
{
	struct scene_service *service = data;
	struct load *load = g_new0(struct load, 1);
	*load = (struct load){service, request, unpack_text(request_body(request), "path")};
	g_queue_push_tail(&service->loads, load);
	if (service->loads.length == 1)
		start_next(service);
}

void load_check_assets(struct scene_service *service)
{
	struct load *load = g_queue_peek_head(&service->loads);
	if (load && load->timer && service->assets_load_id == service->scene->load_id)
		finish(load);
}
