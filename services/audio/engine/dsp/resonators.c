/* A group runs as far as it must when one of its lanes is struck, and to the end of the block
 * afterwards, so the inner loop knows nothing of events. It takes half of the modes at a time: six
 * independent recurrences hide the latency of a multiply-add and still fit sixteen registers.
 * Lanes are summed once a block, for all groups together. */
#include "audio/engine/dsp/resonators.h"

#include "audio/engine/dsp/lanes.h"

#define PASS_MODES 6
#define STEAL_SECONDS 0.004F
#define HIGHEST_HZ 20000.0F
#define HIGHEST_SHARE 0.47F /* of the rate */
#define LOG_60_DB 6.9077553F
#define INAUDIBLE 3e-7F

G_STATIC_ASSERT(COIN_MODES % PASS_MODES == 0);

struct voice {
	struct resonator_group *group;
	int lane;
};

/* Writes each mode's next value over the one before its last. The product with `last` comes first,
 * so that it is the one fused, and a frame waits for the previous one by a single instruction. */
VEC_INLINE void run_frame(const struct resonator *modes, const vec *gains, const vec *last,
			  vec *before, vec sums[2])
{
	vec sum = {0};
#pragma GCC unroll 6
	for (int m = 0; m < PASS_MODES; m++) {
		before[m] = modes[m].feedback * last[m] - modes[m].damping * before[m];
		sum = m ? sum + before[m] : before[m];
	}
	sums[0] += sum * gains[0];
	sums[1] += sum * gains[1];
}

VEC_INLINE void run_pass(struct resonator *modes, const vec *gains, vec (*sums)[2], uint32_t count)
{
	vec odd[PASS_MODES];
	vec even[PASS_MODES];
	for (int m = 0; m < PASS_MODES; m++) {
		odd[m] = modes[m].last;
		even[m] = modes[m].before;
	}
	for (uint32_t i = 0; i + 1 < count; i += 2) {
		run_frame(modes, gains, odd, even, sums[i]);
		run_frame(modes, gains, even, odd, sums[i + 1]);
	}
	if (count % 2)
		run_frame(modes, gains, odd, even, sums[count - 1]);
	for (int m = 0; m < PASS_MODES; m++) {
		modes[m].last = count % 2 ? even[m] : odd[m];
		modes[m].before = count % 2 ? odd[m] : even[m];
	}
}

static void run_until(struct resonators *bank, struct resonator_group *group, uint32_t end)
{
	for (int m = 0; group->ringing && m < COIN_MODES; m += PASS_MODES)
		run_pass(group->modes + m, group->gains, bank->sums + group->done_frames,
			 end - group->done_frames);
	group->done_frames = end;
}

/* The first free lane, which keeps the groups in use few; else the quietest. */
static struct voice choose_voice(struct resonators *bank)
{
	struct voice best = {bank->groups, 0};
	float least = INFINITY;
	for (struct resonator_group *group = bank->groups;
	     least > 0 && group < bank->groups + RESONATOR_GROUPS; group++) {
		if (group->ringing == VEC_LANES && bank->ringing < RESONATOR_VOICES)
			continue;
		for (int lane = 0; lane < VEC_LANES; lane++) {
			if (group->level[lane] < least) {
				least = group->level[lane];
				best = (struct voice){group, lane};
			}
		}
	}
	return best;
}

/* Plays a voice's next milliseconds ahead, fading, so that its lane is free at once. */
static void fade_out(struct resonators *bank, struct voice voice, uint32_t offset, float rate)
{
	float feedback[COIN_MODES];
	float damping[COIN_MODES];
	float last[COIN_MODES];
	float before[COIN_MODES];
	for (int m = 0; m < COIN_MODES; m++) {
		const struct resonator *mode = &voice.group->modes[m];
		feedback[m] = mode->feedback[voice.lane];
		damping[m] = mode->damping[voice.lane];
		last[m] = mode->last[voice.lane];
		before[m] = mode->before[voice.lane];
	}
	uint32_t frames = (uint32_t)(STEAL_SECONDS * rate);
	for (uint32_t i = 0; i < frames; i++) {
		float sum = 0;
		for (int m = 0; m < COIN_MODES; m++) {
			float next = feedback[m] * last[m] - damping[m] * before[m];
			before[m] = last[m];
			last[m] = next;
			sum += next;
		}
		float left = 1 - (float)i / (float)frames;
		sum *= left * left * (3 - 2 * left);
		uint32_t at = (bank->fade_start + offset + i) % RESONATOR_FADE_FRAMES;
		for (int channel = 0; channel < 2; channel++)
			bank->fades[channel][at] += sum * voice.group->gains[channel][voice.lane];
	}
	bank->fade_frames = offset + frames;
}

/* A mode starts from rest, as a sine; one that is too high to play stays silent. */
static void tune(struct resonator *resonator, int lane, const struct coin_mode *mode, float rate)
{
	bool playable = mode->hz < fminf(HIGHEST_HZ, HIGHEST_SHARE * rate);
	float angle = 2 * (float)G_PI * mode->hz / rate;
	float radius = expf(-LOG_60_DB / (mode->decay_seconds * rate));
	resonator->feedback[lane] = 2 * radius * cosf(angle);
	resonator->damping[lane] = radius * radius;
	resonator->last[lane] = 0;
	resonator->before[lane] = playable ? -mode->amplitude * sinf(angle) / radius : 0;
}

void resonators_start(struct resonators *bank, const struct coin *coin, uint32_t offset, float rate)
{
	struct voice voice = choose_voice(bank);
	struct resonator_group *group = voice.group;
	run_until(bank, group, offset);
	if (group->level[voice.lane] > 0) {
		fade_out(bank, voice, offset, rate);
	} else {
		group->ringing++;
		bank->ringing++;
	}
	for (int m = 0; m < COIN_MODES; m++)
		tune(&group->modes[m], voice.lane, &coin->modes[m], rate);
	group->gains[0][voice.lane] = coin->gains[0];
	group->gains[1][voice.lane] = coin->gains[1];
	group->level[voice.lane] = fmaxf(coin->modes[0].amplitude, INAUDIBLE);
	group->fall[voice.lane] =
		expf(-LOG_60_DB * BLOCK_FRAMES / (coin->modes[0].decay_seconds * rate));
}

static void free_the_inaudible(struct resonators *bank, struct resonator_group *group)
{
	group->level *= group->fall;
	ivec audible = group->level > INAUDIBLE;
	int ringing = 0;
	for (int lane = 0; lane < VEC_LANES; lane++)
		ringing -= audible[lane];
	if (ringing == group->ringing)
		return;
	bank->ringing -= group->ringing - ringing;
	group->ringing = ringing;
	group->level = vec_select(audible, group->level, vec_all(0));
	for (int channel = 0; channel < 2; channel++)
		group->gains[channel] = vec_select(audible, group->gains[channel], vec_all(0));
}

/* Empties `sums`. */
static void sum_lanes(struct resonators *bank, int channel, float *out)
{
	FOR_EACH_VEC(first) {
		vec rows[VEC_LANES];
		for (size_t i = 0; i < VEC_LANES; i++) {
			rows[i] = bank->sums[first + i][channel];
			bank->sums[first + i][channel] = vec_all(0);
		}
		lanes_transpose(rows);
		float *fades = &bank->fades[channel][bank->fade_start + first];
		vec sum = vec_load(fades);
		vec_store(fades, vec_all(0));
		for (size_t i = 0; i < VEC_LANES; i++)
			sum += rows[i];
		vec_store(out + first, sum);
	}
}

void resonators_finish_block(struct resonators *bank, struct signal *out)
{
	out->channels = bank->ringing || bank->fade_frames ? 2 : 0;
	if (out->channels == 0)
		return;
	for (int g = 0; g < RESONATOR_GROUPS; g++) {
		struct resonator_group *group = &bank->groups[g];
		if (!group->ringing)
			continue;
		run_until(bank, group, BLOCK_FRAMES);
		group->done_frames = 0;
		free_the_inaudible(bank, group);
	}
	for (int channel = 0; channel < 2; channel++)
		sum_lanes(bank, channel, out->samples[channel]);
	bank->fade_start = (bank->fade_start + BLOCK_FRAMES) % RESONATOR_FADE_FRAMES;
	bank->fade_frames -= MIN(bank->fade_frames, BLOCK_FRAMES);
}
