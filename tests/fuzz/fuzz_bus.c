/* A series of bus messages, each handled as its subscribers do. */
#include <string.h>

#include "audio/asset_cache.h"
#include "ipc/asset_codec.h"
#include "ipc/control_codec.h"
#include "ipc/message.h"
#include "ipc/scene_codec.h"
#include "ipc/topics.h"
#include "launcher/json_print.h"
#include "launcher/prometheus.h"
#include "model/connect.h"
#include "scene/tracked.h"
#include "tests/fuzz/fuzz.h"

static void on_snapshot(struct stage *stage, const struct message *message)
{
	struct scene *scene = scene_unpack(message->body);
	scene->load_id = (uint64_t)unpack_int(message->body, "load_id", 0);
	scene->stamp = stage->scene->stamp;
	for (size_t i = 0; i < scene->tangibles->len; i++)
		scene_touch(scene, scene_at(scene, i));
	scene->removal_stamp = scene->connection_stamp = ++scene->stamp;
	scene_destroy(stage->scene);
	stage->scene = scene;
}

static void on_delta(struct stage *stage, const struct message *message)
{
	scene_unpack_changes(stage->scene, message->body);
}

static void on_control(struct stage *stage, const struct message *message)
{
	struct control control;
	if (!control_unpack(&control, message->body, NULL))
		return;
	stage_control(stage, &control);
	control_finish(&control);
}

static void on_frame(struct stage *stage, const struct message *message)
{
	struct tracking_frame frame;
	tracking_frame_init(&frame);
	tracking_frame_unpack(&frame, message->body);
	tracked_apply(stage->scene, &(struct tracking_cursor){0}, message->sender, &frame);
	scene_connect(stage->scene);
	tracking_frame_finish(&frame);
}

static void on_assets(struct stage *stage, const struct message *message)
{
	g_autoptr(GHashTable) assets = asset_table_unpack(message->body);
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	asset_table_warn(assets, stage->scene, warnings);
	struct asset_cache cache;
	asset_cache_build(&cache, stage->cache, stage->room->store, assets);
	asset_cache_finish(&cache);
}

static void on_status(struct stage *stage, const struct message *message)
{
	json_object *status = json_from_msgpack(message->body);
	g_assert_true(g_utf8_validate(json_object_to_json_string(status), -1, NULL));
	g_autofree char *metrics = prometheus_format(status);
	g_assert_true(g_utf8_validate(metrics, -1, NULL));
	json_object_put(status);
}

static const struct {
	const char *topic;
	void (*handle)(struct stage *stage, const struct message *message);
} handlers[] = {
	{TOPIC_SCENE_SNAPSHOT, on_snapshot}, {TOPIC_SCENE_DELTA, on_delta},
	{COMMAND_SCENE_EDIT, on_control},    {TOPIC_TRACKING_FRAME, on_frame},
	{TOPIC_LOADER_ASSETS, on_assets},    {COMMAND_LAUNCHER_STATUS, on_status},
};

static bool deliver(struct stage *stage, GBytes *bytes)
{
	struct message message;
	bool valid = message_decode(&message, g_bytes_get_data(bytes, NULL),
				    g_bytes_get_size(bytes)) == 0;
	for (size_t i = 0; valid && i < G_N_ELEMENTS(handlers); i++) {
		if (strcmp(message.topic, handlers[i].topic) == 0) {
			handlers[i].handle(stage, &message);
			stage_play(stage, 2);
		}
	}
	message_finish(&message);
	return valid;
}

bool fuzz_bus(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GPtrArray) parts = fuzz_split(input);
	struct stage stage;
	stage_init(&stage, room, NULL);
	bool accepted = true;
	for (size_t i = 0; i < parts->len; i++)
		accepted &= deliver(&stage, parts->pdata[i]);
	stage_check_saving(&stage);
	stage_finish(&stage);
	return accepted;
}
