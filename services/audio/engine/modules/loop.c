/* The Loop. It keeps no position of its own: where it plays is computed from the beat in every
 * block, so it cannot drift, and it is in phase after a mute, a switch or a restart. */
#include "audio/engine/modules/modules.h"
#include "shm/sample.h"

/* A sample and the pace at which it is played; `sample.frames` is 0 for an empty slot. */
struct reel {
	struct sample sample;
	double cycles_per_beat; /* one of these two is 0 */
	double cycles_per_second;
};

struct loop_settings {
	struct reel reel;
	float gain;
	float smoothing;
	float fade_step;
};

struct loop_state {
	struct reel reel;
	struct smooth gain;
	float fade; /* 1 when `old_reel` has gone */
	struct reel old_reel;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct loop_settings *settings = memory;
	const struct tangible *tangible = preparation->tangible;
	settings->gain = (float)tangible->params[LOOP_AMP];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->fade_step = fade_step_size(CROSSFADE_SECONDS, preparation->rate);
	int slot = tangible_current_part(tangible);
	const GPtrArray *segments = prepare_asset(preparation, slot);
	struct reel *reel = &settings->reel;
	if (!segments || sample_view(segments->pdata[0], &reel->sample) < 0)
		return;
	double speed = tangible->params[LOOP_SPEED];
	if (tangible->slots[slot].beats > 0)
		reel->cycles_per_beat = speed / fmax(tangible->slots[slot].beats, 1e-3);
	else
		reel->cycles_per_second = speed * reel->sample.rate / (double)reel->sample.frames;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct loop_settings *settings = node->settings;
	struct loop_state *state = node->state;
	if (previous)
		return;
	state->reel = settings->reel;
	state->fade = 1;
	smooth_jump(&state->gain, settings->gain);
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

static double wrap(double position, double length)
{
	return position < length ? position : fmod(position, length);
}

/* The guard frames repeat the loop's other end, so only a vector's first frame has to be wrapped.
 */
static void read_close(const struct sample *sample, double position, double step,
		       struct signal *out)
{
	vec spread = vec_indices() * (float)step;
	FOR_EACH_VEC(i) {
		int64_t first = (int64_t)position;
		vec places = spread + (float)(position - (double)first);
		ivec whole = vec_truncate(places);
		vec fraction = places - vec_from_ints(whole);
		for (int channel = 0; channel < sample->channel_count; channel++) {
			const float *at = sample->channels[channel] + first;
			vec_store(&out->samples[channel][i],
				  vec_cubic(vec_pick(at - 1, whole), vec_pick(at, whole),
					    vec_pick(at + 1, whole), vec_pick(at + 2, whole),
					    fraction));
		}
		position = wrap(position + step * VEC_LANES, (double)sample->frames);
	}
}

static void read_far(const struct sample *sample, double position, double step, struct signal *out)
{
	FOR_EACH_VEC(i) {
		ivec whole = {0};
		vec fraction = {0};
		for (int lane = 0; lane < VEC_LANES; lane++) {
			whole[lane] = (int32_t)position;
			fraction[lane] = (float)(position - whole[lane]);
			position = wrap(position + step, (double)sample->frames);
		}
		for (int channel = 0; channel < sample->channel_count; channel++) {
			const float *at = sample->channels[channel];
			vec_store(&out->samples[channel][i],
				  vec_cubic(vec_gather(at - 1, whole), vec_gather(at, whole),
					    vec_gather(at + 1, whole), vec_gather(at + 2, whole),
					    fraction));
		}
	}
}

static void read_reel(const struct reel *reel, const struct block *block, struct signal *out)
{
	double length = (double)reel->sample.frames;
	double step = length * (block->beats_per_frame * reel->cycles_per_beat +
				reel->cycles_per_second / block->rate);
	out->channels = reel->sample.channel_count;
	if (out->channels && step <= 2)
		read_close(&reel->sample, cycle_at(reel, block) * length, step, out);
	else if (out->channels)
		read_far(&reel->sample, cycle_at(reel, block) * length, step, out);
}

static void fade_from_old_reel(struct node *node, struct ramp fade, const struct block *block)
{
	struct signal old;
	read_reel(&((struct loop_state *)node->state)->old_reel, block, &old);
	signal_widen(&node->out, old.channels);
	for (int channel = 0; channel < node->out.channels; channel++) {
		float *out = node->out.samples[channel];
		FOR_EACH_VEC(i) {
			vec before = vec_load(signal_channel(&old, channel) + i);
			vec_store(out + i, before + (vec_load(out + i) - before) *
							    vec_smoothstep(ramp_at(fade, i)));
		}
	}
}

static void process_node(struct node *node, const struct block *block)
{
	const struct loop_settings *settings = node->settings;
	struct loop_state *state = node->state;
	if (state->fade == 1 && !same_reel(&state->reel, &settings->reel)) {
		state->old_reel = state->reel;
		state->reel = settings->reel;
		state->fade = 0;
	}
	struct ramp fade = fade_step(&state->fade, true, settings->fade_step);
	struct ramp gain = smooth_step(&state->gain, settings->gain, settings->smoothing);
	node->progress = (float)cycle_at(&state->reel, block);
	node->out.channels = 0;
	if (gain.from == 0 && gain.to == 0)
		return;
	read_reel(&state->reel, block, &node->out);
	if (fade.from < 1)
		fade_from_old_reel(node, fade, block);
	signal_scale(&node->out, &node->out, gain);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module loop_module = {
	.settings_size = sizeof(struct loop_settings),
	.state_size = sizeof(struct loop_state),
	.renew_on_subtype = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
