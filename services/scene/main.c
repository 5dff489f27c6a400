/* tactus-scene: the only writer of the scene. */
#include "ipc/asset_codec.h"
#include "ipc/clock.h"
#include "ipc/control_codec.h"
#include "ipc/log.h"
#include "ipc/particles_codec.h"
#include "ipc/paths.h"
#include "model/cascade.h"
#include "model/edit.h"
#include "scene/load.h"
#include "scene/patch/patch.h"
#include "scene/patch/shelf.h"
#include "scene/save.h"

#define LONGEST_HOLD_MS 60000
#define DEMO_PATCH "demo/demo.rtp"

static void on_tracking_frame(void *data, const struct message *message)
{
	struct scene_service *service = data;
	tracking_frame_unpack(&service->frame, message->body);
	tracked_apply(service->scene, &service->cursor, message->sender, &service->frame);
	service_commit(service);
}

/* Only here is it known where an edit came from. The particles send it on. */
static void publish_ctrl(struct scene_service *service, const struct control *edit)
{
	struct control ctrl;
	if (!cascade_ctrl_for_edit(&ctrl, service->scene, edit))
		return;
	struct pack body;
	pack_init(&body);
	control_pack(&body, &ctrl);
	actor_publish(service->actor, TOPIC_SCENE_CTRL, &body);
	pack_finish(&body);
	control_finish(&ctrl);
}

static bool apply_edit(struct scene_service *service, const struct control *control,
		       const msgpack_object *body, GError **error)
{
	int64_t hold_ms = unpack_int(body, "hold_ms", 0);
	if (hold_ms > 0)
		return holds_apply(service->holds, service->scene, control,
				   clock_now_ns() + MIN(hold_ms, LONGEST_HOLD_MS) * NS_PER_MS,
				   error);
	if (control->verb == VERB_MUTE)
		holds_forget(service->holds, control_int(control, 0));
	return history_apply(service->history, service->scene, control,
			     unpack_int(body, "gesture", 0), clock_now_ns(), error);
}

/* An event changes nothing, but is checked, so that `tactus send` can refuse a wrong one. */
static bool apply(struct scene_service *service, const msgpack_object *body, GError **error)
{
	struct control control;
	if (!control_unpack(&control, body, error))
		return false;
	bool is_edit = control_spec(control.verb)->route == ROUTE_SCENE;
	bool applied = is_edit ? apply_edit(service, &control, body, error)
			       : edit_check_event(service->scene, &control, error);
	if (applied)
		publish_ctrl(service, &control);
	control_finish(&control);
	service_commit(service);
	return applied;
}

static void on_tracking_edit(void *service, const struct message *message)
{
	g_autoptr(GError) error = NULL;
	if (!apply(service, message->body, &error))
		log_warning("ignored an OSC message: %s", error->message);
}

static void on_loader_assets(void *data, const struct message *message)
{
	struct scene_service *service = data;
	g_hash_table_unref(service->assets);
	service->assets = asset_table_unpack(message->body);
	if (unpack_int(message->body, "loading", 0) == 0)
		service->assets_load_id = (uint64_t)unpack_int(message->body, "load_id", 0);
	load_check_assets(service);
}

static void on_edit(void *service, struct request *request)
{
	g_autoptr(GError) error = NULL;
	if (!apply(service, request_body(request), &error))
		request_fail(request, "%s", error->message);
	else if (unpack_bool(request_body(request), "durable", false))
		service_reply_when_durable(service, request);
	else
		request_reply(request, NULL);
}

static void on_get(void *service, struct request *request)
{
	struct pack body;
	pack_init(&body);
	service_pack_scene(service, &body);
	request_reply(request, &body);
	pack_finish(&body);
}

static void on_subscriber(void *service)
{
	service_publish_snapshot(service);
}

static void on_resync(void *service, struct request *request)
{
	service_publish_snapshot(service);
	request_reply(request, NULL);
}

static enum health report(void *data, struct pack *status)
{
	struct scene_service *service = data;
	pack_text(status, "patch", service->scene->path);
	pack_int(status, "revision", service->revision);
	particles_pack_need(status, actor_settings(service->actor), service->scene);
	if (keeper_problem(service->keeper))
		pack_text(status, "problem", keeper_problem(service->keeper));
	holds_expire(service->holds, service->scene, clock_now_ns());
	service_commit(service);
	if (reminder_is_due(&service->reminder))
		service_publish_delta(service);
	return HEALTH_RUNNING;
}

static const struct actor_handler handlers[] = {
	{TOPIC_TRACKING_FRAME, on_tracking_frame},
	{TOPIC_TRACKING_EDIT, on_tracking_edit},
	{TOPIC_LOADER_ASSETS, on_loader_assets},
};

static const struct actor_command commands[] = {
	{COMMAND_SCENE_EDIT, on_edit},    {COMMAND_SCENE_GET, on_get},
	{COMMAND_SCENE_LOAD, load_begin}, {COMMAND_SCENE_RESYNC, on_resync},
	{COMMAND_SCENE_SAVE, save_begin},
};

static const struct actor_spec spec = {
	.name = "scene",
	ACTOR_HANDLERS(handlers),
	ACTOR_COMMANDS(commands),
	.on_subscriber = on_subscriber,
	.report = report,
};

static GBytes *pack_state(void *data)
{
	struct scene_service *service = data;
	return state_pack(service->scene, &service->cursor);
}

static struct scene *first_scene(struct scene_service *service, GError **error)
{
	const char *asked = settings_text(actor_settings(service->actor), "start_with");
	const char *fallback = settings_text(actor_settings(service->actor), "patch");
	struct scene *scene = keeper_restore_live(&service->cursor);
	if (!scene && !asked[0])
		scene = keeper_restore_durable(&service->cursor);
	if (scene) {
		shelf_hold(scene);
		return scene;
	}
	g_autofree char *demo = paths_data(DEMO_PATCH);
	scene = patch_read(asked[0] ? asked : fallback[0] ? fallback : demo, error);
	for (size_t i = 0; scene && i < scene->warnings->len; i++)
		log_warning("%s", (char *)scene->warnings->pdata[i]);
	for (size_t i = 0; scene && i < scene->link_warnings->len; i++)
		log_warning("%s", (char *)scene->link_warnings->pdata[i]);
	return scene;
}

int main(void)
{
	g_autoptr(GError) error = NULL;
	struct scene_service service = {.assets = asset_table_create(),
					.history = history_create(),
					.holds = holds_create()};
	tracking_frame_init(&service.frame);
	service.actor = actor_create(&spec, &service);
	service.keeper = keeper_create(pack_state, &service);
	struct scene *scene = first_scene(&service, &error);
	if (scene)
		service_replace_scene(&service, scene);
	int status = scene && actor_listen(service.actor, &error) ? actor_run(service.actor)
								  : actor_cannot_start(error);
	if (service.scene) {
		holds_expire(service.holds, service.scene, INT64_MAX);
		service_commit(&service);
	}
	save_finish_all(&service);
	keeper_destroy(service.keeper);
	holds_destroy(service.holds);
	history_destroy(service.history);
	actor_destroy(service.actor);
	scene_destroy(service.scene);
	tracking_frame_finish(&service.frame);
	g_hash_table_unref(service.assets);
	return status;
}
