#include "scene/service.h"

#include "ipc/scene_codec.h"
#include "model/asset.h"
#include "model/connect.h"

void service_pack_scene(const struct scene_service *service, struct pack *pack)
{
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	asset_table_warn(service->assets, service->scene, warnings);
	scene_pack(pack, service->scene, warnings);
}

void service_publish_snapshot(struct scene_service *service)
{
	if (!service->scene)
		return;
	struct pack body;
	pack_init(&body);
	pack_int(&body, "revision", service->revision);
	pack_int(&body, "load_id", (int64_t)service->scene->load_id);
	scene_pack(&body, service->scene, NULL);
	actor_publish(service->actor, TOPIC_SCENE_SNAPSHOT, &body);
	pack_finish(&body);
	service->published_stamp = service->scene->stamp;
}

void service_publish_delta(struct scene_service *service)
{
	struct pack body;
	pack_init(&body);
	pack_int(&body, "base", service->revision);
	service->revision += service->scene->stamp != service->published_stamp;
	pack_int(&body, "revision", service->revision);
	scene_pack_changes(&body, service->scene, service->published_stamp);
	actor_publish(service->actor, TOPIC_SCENE_DELTA, &body);
	pack_finish(&body);
	service->published_stamp = service->scene->stamp;
}

void service_commit(struct scene_service *service)
{
	scene_connect(service->scene);
	if (service->scene->stamp == service->published_stamp)
		return;
	if (service->scene->removal_stamp > service->published_stamp) {
		service->revision++;
		service_publish_snapshot(service);
	} else {
		service_publish_delta(service);
	}
	service->reminder = (struct reminder){0};
	keeper_changed(service->keeper);
}

void service_replace_scene(struct scene_service *service, struct scene *scene)
{
	scene_destroy(service->scene);
	service->scene = scene;
	if (!scene->load_id) {
		scene->load_id = (uint64_t)message_draw_identity();
		tracked_put_all(scene, &service->frame);
	}
	scene_connect(scene);
	service->revision++;
	service_publish_snapshot(service);
	service->reminder = (struct reminder){0};
	keeper_changed(service->keeper);
}

static void on_durable(void *request, const char *problem)
{
	if (problem)
		request_fail(request, "the change is playing but is not saved: %s", problem);
	else
		request_reply(request, NULL);
}

void service_reply_when_durable(struct scene_service *service, struct request *request)
{
	keeper_await(service->keeper, on_durable, request);
}
