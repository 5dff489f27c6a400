/* What /state governs: drive, then reverb, then level. Every engine has one, either after the coins
 * or before the master. With no /state it passes its input untouched. */
#include "audio/engine/dsp/drive.h"
#include "audio/engine/dsp/reverb.h"
#include "audio/engine/modules/modules.h"

/* An idle sender reports once a second, and one report may be lost. */
#define HOLD_SECONDS 3
/* Reports at 10 Hz join into one movement. */
#define FOLLOW_SECONDS 0.12
#define RETURN_SECONDS 0.5

#define FULL_DRIVE_DB 20
#define FULL_MIX_GESTURE 0.25F
#define ROOM_SIZE 0.55
#define DAMPING_HZ 9000
#define CALM_DECAY_SECONDS 1.2F
#define BUSY_DECAY_SECONDS 2.8F
#define FULL_WET 0.8F
#define LEAST_DRY 0.75F

static const struct ambience at_rest = {.presence = 1};

struct room_settings {
	struct drive_settings drive;
	struct reverb_settings reverb;
	float *memory;
	float following;
	float returning;
	bool on_master;
};

struct room_state {
	struct ambience told;
	int64_t forget_frame;
	bool sounding;
	struct smooth activity;
	struct smooth gesture;
	struct smooth presence;
	struct drive drive;
	struct reverb reverb;
};

/* Nothing in the scene changes these, so they are made once. */
static void prepare(void *memory, struct preparation *preparation)
{
	struct room_settings *settings = memory;
	if (prepare_previous(preparation)) {
		memcpy(settings, prepare_previous(preparation), sizeof(*settings));
		return;
	}
	size_t size = reverb_memory_size(preparation->rate);
	settings->memory = prepare_memory(preparation, 0, &size);
	drive_design(&settings->drive, 0, 0, preparation->rate);
	reverb_design(&settings->reverb, ROOM_SIZE, CALM_DECAY_SECONDS, 1, 0, preparation->rate);
	settings->reverb.damping_hz = DAMPING_HZ;
	settings->following = smooth_coefficient(FOLLOW_SECONDS, preparation->rate);
	settings->returning = smooth_coefficient(RETURN_SECONDS, preparation->rate);
	settings->on_master = preparation->cascade.state_on_master;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
}

static void apply_drive(struct node *node, float gesture)
{
	const struct room_settings *settings = node->settings;
	struct room_state *state = node->state;
	struct drive_settings drive = settings->drive;
	drive.drive_db = FULL_DRIVE_DB * gesture;
	drive.mix = fminf(gesture / FULL_MIX_GESTURE, 1);
	if (!state->sounding)
		state->drive.started = false;
	drive_process(&state->drive, &drive, node->in, &node->out);
}

static void apply_reverb(struct node *node, float activity)
{
	const struct room_settings *settings = node->settings;
	struct room_state *state = node->state;
	struct reverb_settings reverb = settings->reverb;
	reverb.wet = FULL_WET * activity;
	reverb.dry = 1 - (1 - LEAST_DRY) * activity;
	reverb.decay_seconds += (BUSY_DECAY_SECONDS - CALM_DECAY_SECONDS) * activity;
	if (!state->sounding) {
		smooth_jump(&state->reverb.wet, reverb.wet);
		smooth_jump(&state->reverb.dry, reverb.dry);
	}
	reverb_process(&state->reverb, &reverb, settings->memory, &node->out, &node->out);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	struct node *node = nodes[0];
	const struct room_settings *settings = node->settings;
	struct room_state *state = node->state;
	for (const struct event *event = node->events; event; event = event->next) {
		state->told = event->ambience;
		state->forget_frame = block->frame + (int64_t)(HOLD_SECONDS * block->rate);
	}
	int pair_count = settings->on_master ? block->extra_pair_count : 0;
	bool fed = node->in->channels != 0;
	for (int pair = 0; pair < pair_count; pair++)
		fed |= block->extra_pairs[pair].channels != 0;
	if (!fed && !state->sounding) {
		node->out.channels = 0;
		return;
	}
	bool governed = block->frame < state->forget_frame;
	const struct ambience *wanted = governed ? &state->told : &at_rest;
	/* After silence there is nothing to glide from. */
	if (!state->sounding) {
		smooth_jump(&state->activity, wanted->activity);
		smooth_jump(&state->gesture, wanted->gesture);
		smooth_jump(&state->presence, wanted->presence);
	}
	float pace = governed ? settings->following : settings->returning;
	apply_drive(node, smooth_step(&state->gesture, wanted->gesture, pace).to);
	apply_reverb(node, smooth_step(&state->activity, wanted->activity, pace).to);
	state->sounding = fed || node->out.channels != 0;
	struct ramp level = smooth_step(&state->presence, wanted->presence, pace);
	signal_scale(&node->out, &node->out, level);
	for (int pair = 0; pair < pair_count; pair++)
		signal_scale(&block->extra_pairs[pair], &block->extra_pairs[pair], level);
}

const struct module room_module = {
	.settings_size = sizeof(struct room_settings),
	.state_size = sizeof(struct room_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
