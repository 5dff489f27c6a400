#include "ipc/scene_mirror.h"

#include "ipc/clock.h"
#include "ipc/scene_codec.h"

#define RESYNC_INTERVAL_NS (200 * NS_PER_MS)

struct scene_mirror {
	struct actor *actor;
	void (*on_change)(void *data);
	void *data;
	struct scene *scene;
	int64_t publisher;
	int64_t revision;
	int64_t resync_asked_ns;
	guint notification;
};

static gboolean notify(void *data)
{
	struct scene_mirror *mirror = data;
	mirror->notification = 0;
	mirror->on_change(mirror->data);
	return G_SOURCE_REMOVE;
}

static void changed(struct scene_mirror *mirror, const struct message *message)
{
	mirror->publisher = message->sender;
	mirror->revision = unpack_int(message->body, "revision", 0);
	if (!mirror->notification)
		mirror->notification = g_idle_add_full(G_PRIORITY_DEFAULT, notify, mirror, NULL);
}

static bool is_at(const struct scene_mirror *mirror, const struct message *message, const char *key)
{
	return mirror->scene && message->sender == mirror->publisher &&
	       unpack_int(message->body, key, -1) == mirror->revision;
}

static void on_snapshot(void *data, const struct message *message)
{
	struct scene_mirror *mirror = data;
	if (is_at(mirror, message, "revision"))
		return;
	struct scene *scene = scene_unpack(message->body);
	scene->load_id = (uint64_t)unpack_int(message->body, "load_id", 0);
	scene->stamp = mirror->scene ? mirror->scene->stamp : 0;
	for (size_t i = 0; i < scene->tangibles->len; i++)
		scene_touch(scene, scene_at(scene, i));
	scene->removal_stamp = scene->connection_stamp = ++scene->stamp;
	scene_destroy(mirror->scene);
	mirror->scene = scene;
	changed(mirror, message);
}

static void on_delta(void *data, const struct message *message)
{
	struct scene_mirror *mirror = data;
	if (is_at(mirror, message, "revision"))
		return;
	if (is_at(mirror, message, "base")) {
		scene_unpack_changes(mirror->scene, message->body);
		changed(mirror, message);
	} else if (clock_now_ns() - mirror->resync_asked_ns > RESYNC_INTERVAL_NS) {
		mirror->resync_asked_ns = clock_now_ns();
		actor_send(mirror->actor, COMMAND_SCENE_RESYNC, NULL, NULL, NULL);
	}
}

static const struct actor_handler handlers[] = {
	{TOPIC_SCENE_SNAPSHOT, on_snapshot},
	{TOPIC_SCENE_DELTA, on_delta},
};

struct scene_mirror *scene_mirror_create(struct actor *actor, void (*on_change)(void *data),
					 void *data)
{
	struct scene_mirror *mirror = g_new0(struct scene_mirror, 1);
	*mirror = (struct scene_mirror){.actor = actor, .on_change = on_change, .data = data};
	for (size_t i = 0; i < G_N_ELEMENTS(handlers); i++)
		actor_subscribe(actor, &handlers[i], mirror);
	/* Asked now, the line for it is open before it is needed. */
	actor_send(actor, COMMAND_SCENE_RESYNC, NULL, NULL, NULL);
	return mirror;
}

void scene_mirror_destroy(struct scene_mirror *mirror)
{
	if (!mirror)
		return;
	g_clear_handle_id(&mirror->notification, g_source_remove);
	scene_destroy(mirror->scene);
	g_free(mirror);
}

const struct scene *scene_mirror_get(const struct scene_mirror *mirror)
{
	return mirror->scene;
}
