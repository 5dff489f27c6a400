#include "particles/stage.h"

#include "ipc/clock.h"
#include "ipc/control_codec.h"

#define STEP_NS ((int64_t)(FIELD_STEP_SECONDS * NS_PER_SECOND))
#define ASLEEP_TICK_MS 50
/* After a stall the field goes on from where it was, instead of making all its hits at once. */
#define MOST_CATCH_UP_NS (40 * NS_PER_MS)
#define MOVING_PICTURE_NS (14 * NS_PER_MS)
#define RESTING_PICTURE_NS \
	((int64_t)(PICTURE_PERIOD_SECONDS * NS_PER_SECOND) - ASLEEP_TICK_MS * NS_PER_MS)

static void play(struct stage *stage, const struct control *control)
{
	struct pack body;
	pack_init(&body);
	control_pack(&body, control);
	actor_publish(stage->actor, TOPIC_PARTICLES_EVENT, &body);
	pack_finish(&body);
}

static void send_hit(struct stage *stage, const struct hit *hit)
{
	struct control control = hit_to_control(hit);
	play(stage, &control);
	osc_target_send(stage->target, &control);
	struct place place = place_on_table((struct place){hit->x, hit->y});
	struct flash flash = {(float)place.x, (float)place.y, hit->energy};
	g_array_append_val(stage->picture.flashes, flash);
	stage->hits++;
}

/* An idle /state says that nobody is there. The table's own synthesizer is not told, or it would
 * silence the hits and notes that come from elsewhere. */
static void send_state(struct stage *stage)
{
	struct ambience ambience;
	if (!gauge_take(&stage->gauge, stage->field.config.hits_per_second, &ambience))
		return;
	struct control control = ambience_to_control(&ambience);
	if (!gauge_is_idle(&stage->gauge))
		play(stage, &control);
	osc_target_send(stage->target, &control);
}

static void age_flashes(GArray *flashes)
{
	guint spent = 0;
	for (guint i = 0; i < flashes->len; i++) {
		struct flash *flash = &g_array_index(flashes, struct flash, i);
		flash->age_seconds += (float)FIELD_STEP_SECONDS;
		spent += flash->age_seconds >= FLASH_SECONDS;
	}
	g_array_remove_range(flashes, 0, spent);
}

/* Returns whether there is more to come. */
static bool step(struct stage *stage)
{
	struct push pushes[MAX_PUSHES];
	size_t push_count = pushers_step(&stage->pushers, FIELD_STEP_SECONDS, pushes);
	g_autoptr(GArray) hits = g_array_new(false, false, sizeof(struct hit));
	field_step(&stage->field, pushes, push_count, hits);
	gauge_observe(&stage->gauge, pushes, push_count, hits->len, FIELD_STEP_SECONDS);
	send_state(stage);
	age_flashes(stage->picture.flashes);
	for (size_t i = 0; i < hits->len; i++)
		send_hit(stage, &g_array_index(hits, struct hit, i));
	return !stage->field.resting || !gauge_is_idle(&stage->gauge);
}

void stage_pack_picture(struct stage *stage, struct pack *pack)
{
	field_picture(&stage->field, stage->picture.sparks);
	particles_picture_pack(pack, &stage->picture);
}

void stage_publish_picture(struct stage *stage)
{
	struct pack body;
	pack_init(&body);
	stage_pack_picture(stage, &body);
	actor_publish(stage->actor, TOPIC_PARTICLES_FIELD, &body);
	pack_finish(&body);
	stage->picture_due_ns =
		clock_now_ns() + (stage->field.resting ? RESTING_PICTURE_NS : MOVING_PICTURE_NS);
}

static gboolean on_tick(void *data);

static void set_awake(struct stage *stage, bool awake)
{
	if (stage->timer && awake == stage->awake)
		return;
	stage->awake = awake;
	g_clear_handle_id(&stage->timer, g_source_remove);
	stage->timer = g_timeout_add(awake ? (guint)(STEP_NS / NS_PER_MS) : ASLEEP_TICK_MS, on_tick,
				     stage);
}

static void pass_time_asleep(struct stage *stage, int64_t now_ns)
{
	gauge_observe(&stage->gauge, NULL, 0, 0,
		      (double)(now_ns - stage->stepped_ns) / NS_PER_SECOND);
	send_state(stage);
	stage->stepped_ns = now_ns;
}

static gboolean on_tick(void *data)
{
	struct stage *stage = data;
	int64_t now_ns = clock_now_ns();
	bool was_resting = stage->field.resting;
	bool awake = stage->awake;
	if (!awake)
		pass_time_asleep(stage, now_ns);
	stage->stepped_ns = MAX(stage->stepped_ns, now_ns - MOST_CATCH_UP_NS);
	for (; stage->stepped_ns + STEP_NS <= now_ns; stage->stepped_ns += STEP_NS)
		awake = step(stage);
	if (now_ns >= stage->picture_due_ns || was_resting != stage->field.resting)
		stage_publish_picture(stage);
	set_awake(stage, awake);
	return G_SOURCE_CONTINUE;
}

void stage_see(struct stage *stage, enum pusher_kind kind, const GArray *sightings)
{
	pushers_see(&stage->pushers, kind, sightings);
	if (stage->awake || !sightings || sightings->len == 0)
		return;
	pass_time_asleep(stage, clock_now_ns());
	set_awake(stage, true);
}

void stage_init(struct stage *stage, struct actor *actor)
{
	const struct settings *settings = actor_settings(actor);
	struct field_config config = field_config_read(settings);
	*stage = (struct stage){.actor = actor, .stepped_ns = clock_now_ns()};
	field_init(&stage->field, &config);
	pushers_init(&stage->pushers);
	particles_picture_init(&stage->picture);
	stage->target = osc_target_create(settings_text(settings, "particles.send_host"),
					  settings_int(settings, "particles.send_port"));
	set_awake(stage, false);
}

void stage_finish(struct stage *stage)
{
	osc_target_destroy(g_steal_pointer(&stage->target));
	g_array_set_size(stage->picture.flashes, 0);
	stage->field.config.count = 0;
	stage_publish_picture(stage);
	g_clear_handle_id(&stage->timer, g_source_remove);
	particles_picture_finish(&stage->picture);
	pushers_finish(&stage->pushers);
	field_finish(&stage->field);
}
