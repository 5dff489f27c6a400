/* The Loop. It keeps no position of its own: where it plays is computed from the beat in every
 * block, so it cannot drift, and it is in phase after a mute, a switch or a restart.
 *
 * pitchlock plays the same way, from a copy that the loader has stretched to the right length. Any
 * other copy is just as much in time, and only off pitch; so until the right one is ready, the last
 * one plays on, or else the sample itself. */
#include "audio/engine/modules/level.h"
#include "audio/engine/modules/modules.h"
#include "audio/engine/modules/oneshot.h"
#include "model/asset.h"

/* A sample and the pace at which it is played; `sample.frames` is 0 for an empty slot. */
struct reel {
	struct sample sample;
	double cycles_per_beat; /* one of these two is 0 */
	double cycles_per_second;
};

struct loop_settings {
	bool is_oneshot;
	struct reel reel;
	const float *original; /* tells which sample a stretched reel was made from */
	float fade_step;
	struct level_settings level;
	struct oneshot_settings oneshot;
};

struct loop_state {
	struct reel reel;
	float fade; /* 1 when `old_reel` has gone */
	struct reel old_reel;
	struct level level;
	struct oneshot oneshot;
	struct reel_filter filter;
};

static bool view(const GPtrArray *segments, struct sample *sample)
{
	return segments && sample_view(segments->pdata[0], sample) == 0;
}

static void use_stretch(struct loop_settings *settings, struct preparation *preparation, int slot)
{
	const struct loop_settings *old = prepare_previous(preparation);
	const GPtrArray *segments = prepare_asset(preparation, STRETCHED_ASSET(slot));
	if (!segments && old && old->original == settings->original)
		segments = prepare_previous_asset(preparation, STRETCHED_ASSET(slot));
	view(segments, &settings->reel.sample);
}

static void prepare(void *memory, struct preparation *preparation)
{
	struct loop_settings *settings = memory;
	const struct tangible *tangible = preparation->tangible;
	int slot = tangible_current_part(tangible);
	settings->is_oneshot = tangible->subtype == LOOP_ONESHOT;
	if (settings->is_oneshot) {
		view(prepare_asset(preparation, slot), &settings->oneshot.sample);
		oneshot_prepare(&settings->oneshot, preparation);
		return;
	}
	level_prepare(&settings->level, preparation, tangible->params[LOOP_AMP]);
	settings->fade_step = fade_step_size(CROSSFADE_SECONDS, preparation->rate);
	struct reel *reel = &settings->reel;
	if (!view(prepare_asset(preparation, slot), &reel->sample))
		return;
	double speed = tangible->params[LOOP_SPEED];
	if (tangible->slots[slot].beats > 0)
		reel->cycles_per_beat = speed / fmax(tangible->slots[slot].beats, 1e-3);
	else
		reel->cycles_per_second = speed * reel->sample.rate / (double)reel->sample.frames;
	settings->original = reel->sample.channels[0];
	if (tangible->subtype == LOOP_PITCHLOCK)
		use_stretch(settings, preparation, slot);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct loop_settings *settings = node->settings;
	const struct loop_settings *old = previous;
	struct loop_state *state = node->state;
	if (settings->is_oneshot) {
		oneshot_adopt(&state->oneshot, &settings->oneshot, old ? &old->oneshot : NULL,
			      block);
	} else if (!old) {
		state->reel = settings->reel;
		state->fade = 1;
		level_start(&state->level, &settings->level);
	}
}

static bool same_reel(const struct reel *a, const struct reel *b)
{
	return a->sample.channels[0] == b->sample.channels[0] &&
	       a->cycles_per_beat == b->cycles_per_beat &&
	       a->cycles_per_second == b->cycles_per_second;
}

static double cycle_at(const struct reel *reel, const struct block *block)
{
	double cycles =
		block->beat * reel->cycles_per_beat + block->seconds * reel->cycles_per_second;
	return cycles - floor(cycles);
}

static void play_reel(struct loop_state *state, const struct reel *reel, const struct block *block,
		      struct signal *out)
{
	double length = (double)reel->sample.frames;
	double step = length * (block->beats_per_frame * reel->cycles_per_beat +
				reel->cycles_per_second / block->rate);
	reel_read(&state->filter, &reel->sample, cycle_at(reel, block) * length, step, out);
}

static void fade_from_old_reel(struct node *node, struct ramp fade, const struct block *block)
{
	struct loop_state *state = node->state;
	struct signal old;
	play_reel(state, &state->old_reel, block, &old);
	signal_widen(&node->out, old.channels);
	for (int channel = 0; channel < node->out.channels; channel++) {
		float *out = node->out.samples[channel];
		FOR_EACH_VEC(i)
			vec_store(out + i,
				  vec_mix(vec_load(signal_channel(&old, channel) + i),
					  vec_load(out + i), vec_smoothstep(ramp_at(fade, i))));
	}
}

static void process_loop(struct node *node, const struct block *block)
{
	const struct loop_settings *settings = node->settings;
	struct loop_state *state = node->state;
	if (state->fade == 1 && !same_reel(&state->reel, &settings->reel)) {
		state->old_reel = state->reel;
		state->reel = settings->reel;
		state->fade = 0;
	}
	struct ramp fade = {1, 1};
	if (state->fade < 1)
		fade = fade_step(&state->fade, true, settings->fade_step);
	node->progress = (float)cycle_at(&state->reel, block);
	node->out.channels = 0;
	float gains[BLOCK_FRAMES];
	if (!level_step(&state->level, &settings->level, node->events, gains))
		return;
	play_reel(state, &state->reel, block, &node->out);
	if (fade.from < 1)
		fade_from_old_reel(node, fade, block);
	level_apply(&node->out, &node->out, gains);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++) {
		const struct loop_settings *settings = nodes[i]->settings;
		struct loop_state *state = nodes[i]->state;
		if (settings->is_oneshot)
			oneshot_process(&state->oneshot, &state->filter, &settings->oneshot,
					nodes[i], block);
		else
			process_loop(nodes[i], block);
	}
}

const struct module loop_module = {
	.settings_size = sizeof(struct loop_settings),
	.state_size = sizeof(struct loop_state),
	.renew_on_subtype = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
