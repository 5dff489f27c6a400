/* tactus-particles: a field of particles that fingers and objects push, and that plays the coin
 * cascade. */
#include "ipc/clock.h"
#include "ipc/control_codec.h"
#include "ipc/scene_mirror.h"
#include "particles/stage.h"

struct particles {
	struct actor *actor;
	struct scene_mirror *mirror;
	struct stage stage;
	struct osc_target *ctrl_target;
	uint64_t load_id;
	int64_t pointers_ns; /* when the display last sent them */
};

static void on_scene(void *data)
{
	struct particles *particles = data;
	const struct scene *scene = scene_mirror_get(particles->mirror);
	field_tune(&particles->stage.field, scene_global(scene, TYPE_CASCADE));
	/* The objects of another patch have not moved: they are other objects. */
	if (scene->load_id != particles->load_id)
		stage_see(&particles->stage, PUSHER_OBJECT, NULL);
	particles->load_id = scene->load_id;
	g_autoptr(GArray) objects = g_array_new(false, false, sizeof(struct sighting));
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		struct sighting object = {tangible->id, {tangible->x, tangible->y}};
		if (!tangible->docked)
			g_array_append_val(objects, object);
	}
	stage_see(&particles->stage, PUSHER_OBJECT, objects);
}

static void see_fingers(struct particles *particles, enum pusher_kind kind,
			const msgpack_object *body)
{
	struct tracking_frame frame;
	tracking_frame_init(&frame);
	tracking_frame_unpack(&frame, body);
	g_autoptr(GArray) fingers = g_array_new(false, false, sizeof(struct sighting));
	for (size_t i = 0; i < frame.fingers->len; i++) {
		const struct tracked_finger *tracked =
			&g_array_index(frame.fingers, struct tracked_finger, i);
		struct sighting finger = {tracked->id, {tracked->x, tracked->y}};
		g_array_append_val(fingers, finger);
	}
	stage_see(&particles->stage, kind, fingers);
	tracking_frame_finish(&frame);
}

static void on_tracking_frame(void *particles, const struct message *message)
{
	see_fingers(particles, PUSHER_FINGER, message->body);
}

/* The body is a tracking frame with nothing but fingers. */
static void on_pointers(void *data, struct request *request)
{
	struct particles *particles = data;
	particles->pointers_ns = clock_now_ns();
	see_fingers(particles, PUSHER_POINTER, request_body(request));
	request_reply(request, NULL);
}

static void on_ctrl(void *data, const struct message *message)
{
	struct particles *particles = data;
	struct control control;
	if (!control_unpack(&control, message->body, NULL))
		return;
	osc_target_send(particles->ctrl_target, &control);
	control_finish(&control);
}

static void on_get(void *data, struct request *request)
{
	struct particles *particles = data;
	struct pack body;
	pack_init(&body);
	stage_pack_picture(&particles->stage, &body);
	request_reply(request, &body);
	pack_finish(&body);
}

static void on_subscriber(void *data)
{
	struct particles *particles = data;
	stage_publish_picture(&particles->stage);
}

/* It vouches for its own need too, so that it plays on while the scene service is away. */
static enum health report(void *data, struct pack *status)
{
	struct particles *particles = data;
	const struct scene *scene = scene_mirror_get(particles->mirror);
	const struct type_spec *spec = catalog_type(TYPE_CASCADE);
	if (clock_now_ns() - particles->pointers_ns > POINTERS_LIFE_MS * NS_PER_MS)
		stage_see(&particles->stage, PUSHER_POINTER, NULL);
	particles_pack_need(status, actor_settings(particles->actor), scene);
	pack_int(status, "hits", particles->stage.hits);
	pack_map(status, "params");
	for (int i = CASCADE_FIRST_CTRL; i < spec->param_count; i++)
		pack_number(status, spec->params[i].name, particles->stage.field.params[i]);
	pack_end(status);
	const char *problem = osc_target_problem(particles->stage.target);
	if (!problem)
		problem = osc_target_problem(particles->ctrl_target);
	if (problem)
		pack_text(status, "problem", problem);
	return scene ? HEALTH_RUNNING : HEALTH_STARTING;
}

static const struct actor_handler handlers[] = {
	{TOPIC_TRACKING_FRAME, on_tracking_frame},
	{TOPIC_SCENE_CTRL, on_ctrl},
};

static const struct actor_command commands[] = {
	{COMMAND_PARTICLES_POINTERS, on_pointers},
	{COMMAND_PARTICLES_GET, on_get},
};

static const struct actor_spec spec = {
	.name = "particles",
	ACTOR_HANDLERS(handlers),
	ACTOR_COMMANDS(commands),
	.on_subscriber = on_subscriber,
	.report = report,
};

int main(void)
{
	g_autoptr(GError) error = NULL;
	struct particles particles = {0};
	particles.actor = actor_create(&spec, &particles);
	const struct settings *settings = actor_settings(particles.actor);
	stage_init(&particles.stage, particles.actor);
	particles.ctrl_target = osc_target_create(settings_text(settings, "cascade.ctrl_host"),
						  settings_int(settings, "cascade.ctrl_port"));
	particles.mirror = scene_mirror_create(particles.actor, on_scene, &particles);
	int status = actor_listen(particles.actor, &error) ? actor_run(particles.actor)
							   : actor_cannot_start(error);
	/* These two may run the main loop, so everything else outlives them. */
	osc_target_destroy(g_steal_pointer(&particles.ctrl_target));
	stage_finish(&particles.stage);
	actor_destroy(particles.actor);
	scene_mirror_destroy(particles.mirror);
	return status;
}
