/* A feedback delay network. Four stages of short delays and Hadamard mixes first smear each input
 * sample into thousands of echoes; those circulate in sixteen long lines, whose lengths wobble
 * slowly so that no mode stands still and rings.
 *
 * Every long line is longer than a block, so all but the damping is vectorised along time. All
 * lines share one ring: each is a stretch of it, and they move round together. */
#include "audio/engine/dsp/reverb.h"

#include "audio/engine/dsp/lanes.h"
#include "audio/engine/dsp/random.h"

#define SMALLEST_SECONDS 0.036F /* the longest line, at size 0 and at size 1 */
#define LARGEST_SECONDS 0.160F
#define FIRST_DIFFUSION_SECONDS 0.0032F /* each stage has twice the one before */
#define WOBBLE_SECONDS 0.00012F
#define SLOWEST_WOBBLE_HZ 0.31
#define GUARD_FRAMES (2 * BLOCK_FRAMES) /* the ring's start, repeated after its end */
#define UNHEARD_LOSS 5.0F /* a tail that nobody hears is ended quickly */

/* Roughly geometric, and in no simple ratio. */
static const float line_shares[REVERB_LINES] = {
	0.3571F, 0.7193F, 0.4799F, 0.9377F, 0.4127F, 0.8231F, 0.5483F, 0.6299F,
	1.0000F, 0.3863F, 0.6737F, 0.5101F, 0.8741F, 0.4441F, 0.7649F, 0.5897F,
};

typedef float rows[REVERB_LINES][BLOCK_FRAMES];

static uint32_t room_for(float frames)
{
	return ((uint32_t)frames / BLOCK_FRAMES + 3) * BLOCK_FRAMES;
}

static float line_seconds(int line, float size)
{
	return line_shares[line] * (SMALLEST_SECONDS + size * (LARGEST_SECONDS - SMALLEST_SECONDS));
}

static void lay_out(struct reverb *reverb, float rate)
{
	uint32_t end = 0;
	for (int i = 0; i < REVERB_LINES; i++) {
		end += room_for((line_seconds(i, 1) + WOBBLE_SECONDS) * rate);
		reverb->lines[i].start = end - BLOCK_FRAMES;
	}
	for (uint32_t stage = 0; stage < REVERB_DIFFUSIONS; stage++) {
		float span = FIRST_DIFFUSION_SECONDS * (float)(1 << stage) * rate;
		for (uint32_t i = 0; i < REVERB_DIFFUSION_LINES; i++) {
			/* One delay in each eighth of the span, in an order of the stage's own. */
			float eighth = (float)((i * (2 * stage + 1) + stage) % 8) + 0.5F +
				       0.45F * random_signed(stage * 8 + i + 1);
			reverb->diffusers[stage][i].frames = (uint32_t)(span * eighth / 8);
			end += room_for(span * eighth / 8);
			reverb->diffusers[stage][i].start = end - BLOCK_FRAMES;
		}
	}
	reverb->capacity = end;
}

void reverb_design(struct reverb_settings *settings, double size, double decay_seconds, double dry,
		   double wet, double rate)
{
	*settings = (struct reverb_settings){
		.size = (float)CLAMP(size, 0, 1),
		.decay_seconds = (float)fmax(decay_seconds, 0.05),
		.damping_hz = 5000,
		.dry = (float)dry,
		.wet = (float)wet,
		.resize_step = fade_step_size(0.04, rate),
		.smoothing = smooth_coefficient(SMOOTH_SECONDS, rate),
		.rate = (float)rate,
	};
}

size_t reverb_memory_size(double rate)
{
	struct reverb reverb;
	lay_out(&reverb, (float)rate);
	return (reverb.capacity + GUARD_FRAMES) * sizeof(float);
}

VEC_INLINE float *ring_at(const struct reverb *reverb, float *ring, uint32_t offset)
{
	uint32_t index = reverb->position + offset;
	return ring + (index < reverb->capacity ? index : index - reverb->capacity);
}

VEC_INLINE void ring_write(const struct reverb *reverb, float *ring, uint32_t offset,
			   const float *block)
{
	float *to = ring_at(reverb, ring, offset);
	FOR_EACH_VEC(i)
		vec_store(to + i, vec_load(block + i));
	if (to - ring < (ptrdiff_t)GUARD_FRAMES)
		memcpy(to + reverb->capacity, block, BLOCK_FRAMES * sizeof(float));
}

/* Multiplies the energy by `count`. */
VEC_INLINE void hadamard(vec *values, int count)
{
#pragma GCC unroll 4
	for (int span = 1; span < count; span *= 2) {
#pragma GCC unroll 16
		for (int i = 0; i < count; i++) {
			if (i & span)
				continue;
			vec sum = values[i] + values[i + span];
			values[i + span] = values[i] - values[i + span];
			values[i] = sum;
		}
	}
}

/* Fills the first REVERB_DIFFUSION_LINES rows. */
static void diffuse(const struct reverb *reverb, float *ring, const struct signal *in,
		    struct ramp send, rows smeared)
{
	for (int line = 0; line < REVERB_DIFFUSION_LINES; line++) {
		FOR_EACH_VEC(i)
			vec_store(smeared[line] + i,
				  vec_load(signal_channel(in, line % 2) + i) * ramp_at(send, i));
	}
	for (int stage = 0; stage < REVERB_DIFFUSIONS; stage++) {
		const float *taps[REVERB_DIFFUSION_LINES];
		float gains[REVERB_DIFFUSION_LINES];
		for (int line = 0; line < REVERB_DIFFUSION_LINES; line++) {
			uint32_t start = reverb->diffusers[stage][line].start;
			ring_write(reverb, ring, start, smeared[line]);
			taps[line] = ring_at(reverb, ring,
					     start - reverb->diffusers[stage][line].frames);
			gains[line] = (0x4d2b8e17 >> (stage * 8 + line) & 1 ? -0.5F : 0.5F) *
				      (float)M_SQRT1_2;
		}
		FOR_EACH_VEC(i) {
			vec values[REVERB_DIFFUSION_LINES];
			for (int line = 0; line < REVERB_DIFFUSION_LINES; line++)
				values[line] = vec_load(taps[line] + i) * gains[line];
			hadamard(values, REVERB_DIFFUSION_LINES);
			for (int line = 0; line < REVERB_DIFFUSION_LINES; line++)
				vec_store(smeared[line] + i, values[line]);
		}
	}
}

/* A smoothed triangle, at a pace of the line's own. */
static float wobble_frames(const struct reverb *reverb, int line, float rate)
{
	double hz = SLOWEST_WOBBLE_HZ * (1 + 0.137 * line);
	uint32_t phase = reverb->blocks * (uint32_t)(hz * BLOCK_FRAMES / rate * UINT32_MAX) +
			 random_hash((uint32_t)line);
	float triangle = fabsf((float)(int32_t)phase / 0x1p30F) - 1;
	return WOBBLE_SECONDS * rate * triangle * (1.5F - 0.5F * triangle * triangle);
}

static void read_line(const struct reverb *reverb, float *ring, int line, float frames,
		      struct ramp wobble, float *out)
{
	float whole = ceilf(0.5F * (wobble.from + wobble.to));
	const float *at = ring_at(
		reverb, ring, reverb->lines[line].start - (uint32_t)(floorf(frames) + whole) - 1);
	struct ramp fraction = {whole - wobble.from, whole - wobble.to};
	FOR_EACH_VEC(i)
		vec_store(out + i,
			  vec_cubic(vec_load(at + i), vec_load(at + i + 1), vec_load(at + i + 2),
				    vec_load(at + i + 3), ramp_at(fraction, i)));
}

static void read_lines(struct reverb *reverb, float *ring, struct ramp fade, float rate,
		       rows echoes)
{
	reverb->blocks++;
	for (int line = 0; line < REVERB_LINES; line++) {
		struct ramp wobble = {reverb->lines[line].wobble_frames,
				      wobble_frames(reverb, line, rate)};
		reverb->lines[line].wobble_frames = wobble.to;
		read_line(reverb, ring, line, line_seconds(line, reverb->size) * rate, wobble,
			  echoes[line]);
		if (fade.from == 1)
			continue;
		float old[BLOCK_FRAMES];
		read_line(reverb, ring, line, line_seconds(line, reverb->old_size) * rate, wobble,
			  old);
		FOR_EACH_VEC(i)
			vec_store(echoes[line] + i,
				  vec_mix(vec_load(old + i), vec_load(echoes[line] + i),
					  vec_smoothstep(ramp_at(fade, i))));
	}
}

static void damp(struct reverb *reverb, rows echoes)
{
	for (int first = 0; first < REVERB_LINES; first += VEC_LANES) {
		float *signals[VEC_LANES];
		vec pole = {0};
		vec low = {0};
		for (int lane = 0; lane < VEC_LANES; lane++) {
			signals[lane] = echoes[first + lane];
			pole[lane] = reverb->lines[first + lane].pole;
			low[lane] = reverb->lines[first + lane].low;
		}
		FOR_EACH_VEC(start) {
			vec frames[VEC_LANES];
			lanes_load((const float *const *)signals, start, frames);
			for (int i = 0; i < VEC_LANES; i++)
				frames[i] = low = (1 - pole) * frames[i] + pole * low;
			lanes_store(signals, start, frames);
		}
		for (int lane = 0; lane < VEC_LANES; lane++)
			reverb->lines[first + lane].low = low[lane];
	}
}

/* The left and right outputs take different lines, so they are uncorrelated. */
static void circulate(const struct reverb *reverb, float *ring, const float *old_gains,
		      rows smeared, rows echoes, struct signal *tail)
{
	tail->channels = 2;
	FOR_EACH_VEC(i) {
		vec values[REVERB_LINES];
		vec sums[2] = {0};
		for (int line = 0; line < REVERB_LINES; line++) {
			struct ramp gain = {old_gains[line], reverb->lines[line].gain};
			values[line] = vec_load(echoes[line] + i) * ramp_at(gain, i);
			if (line < REVERB_DIFFUSION_LINES)
				values[line] += vec_load(smeared[line] + i);
			sums[line % 2] += line % 3 ? values[line] : -values[line];
		}
		vec_store(tail->samples[0] + i, sums[0]);
		vec_store(tail->samples[1] + i, sums[1]);
		hadamard(values, REVERB_LINES);
		for (int line = 0; line < REVERB_LINES; line++)
			vec_store(echoes[line] + i, vec_bound(0.25F * values[line]));
	}
	for (int line = 0; line < REVERB_LINES; line++)
		ring_write(reverb, ring, reverb->lines[line].start, echoes[(line * 5 + 3) % 16]);
}

/* Each line loses in proportion to its length, so all of them decay as one. A longer tail gathers
 * more energy, and the send takes most of that back. */
static void set_losses(struct reverb *reverb, const struct reverb_settings *settings)
{
	float size = reverb->old_size + (reverb->size - reverb->old_size) * reverb->fade;
	float turn = 2 * (float)M_PI * fminf(settings->damping_hz / settings->rate, 0.45F);
	float spread = 2 - 2 * cosf(turn);
	float lost = 0;
	for (int i = 0; i < REVERB_LINES; i++) {
		float gain = expf(-3 * (float)M_LN10 * line_seconds(i, size) * reverb->loss.value);
		float k = (1 / (gain * gain) - 1) / spread;
		reverb->lines[i].gain = gain;
		reverb->lines[i].pole = 2 * k / (2 * k + 1 + sqrtf(4 * k + 1));
		lost += (1 - gain * gain) / REVERB_LINES;
	}
	reverb->send = 0.5F * powf(fmaxf(lost, 0.01F), 0.4F);
	reverb->damping_hz = settings->damping_hz;
}

static float wanted_loss(const struct reverb *reverb, const struct reverb_settings *settings)
{
	return smooth_rests_at(&reverb->wet, 0) ? UNHEARD_LOSS : 1 / settings->decay_seconds;
}

static void wake(struct reverb *reverb, const struct reverb_settings *settings)
{
	reverb->awake = true;
	reverb->size = reverb->old_size = settings->size;
	reverb->fade = 1;
	smooth_jump(&reverb->loss, wanted_loss(reverb, settings));
	set_losses(reverb, settings);
}

static void make_tail(struct reverb *reverb, const struct reverb_settings *settings, float *ring,
		      const struct signal *in, struct ramp open, struct signal *tail)
{
	if (reverb->fade == 1 && reverb->size != settings->size) {
		reverb->old_size = reverb->size;
		reverb->size = settings->size;
		reverb->fade = 0;
	}
	float old_gains[REVERB_LINES];
	for (int line = 0; line < REVERB_LINES; line++)
		old_gains[line] = reverb->lines[line].gain;
	float old_send = reverb->send;
	struct ramp fade = fade_step(&reverb->fade, true, settings->resize_step);
	struct ramp loss =
		smooth_step(&reverb->loss, wanted_loss(reverb, settings), settings->smoothing);
	if (fade.from < 1 || loss.from != loss.to || reverb->damping_hz != settings->damping_hz)
		set_losses(reverb, settings);

	_Alignas(64) rows smeared;
	_Alignas(64) rows echoes;
	diffuse(reverb, ring, in, (struct ramp){old_send * open.from, reverb->send * open.to},
		smeared);
	read_lines(reverb, ring, fade, settings->rate, echoes);
	damp(reverb, echoes);
	circulate(reverb, ring, old_gains, smeared, echoes, tail);
	reverb->position = (uint32_t)(ring_at(reverb, ring, BLOCK_FRAMES) - ring);
}

void reverb_process(struct reverb *reverb, const struct reverb_settings *settings, float *memory,
		    const struct signal *in, struct signal *out)
{
	if (!reverb->capacity) {
		lay_out(reverb, settings->rate);
		smooth_jump(&reverb->dry, settings->dry);
		smooth_jump(&reverb->wet, settings->wet);
	}
	struct ramp dry = smooth_step(&reverb->dry, settings->dry, settings->smoothing);
	struct ramp wet = smooth_step(&reverb->wet, settings->wet, settings->smoothing);
	/* The input comes in with the first of the wet level, so that the tail has no hard edge. */
	struct ramp open = {fminf(wet.from * 20, 1), fminf(wet.to * 20, 1)};
	bool fed = (wet.from != 0 || wet.to != 0) && signal_peak(in) != 0;
	if (fed && !reverb->awake)
		wake(reverb, settings);
	if (!reverb->awake) {
		signal_scale(out, in, dry);
		return;
	}
	struct signal tail;
	make_tail(reverb, settings, memory, in, open, &tail);
	bool quiet = !fed && signal_peak(&tail) < SILENCE;
	reverb->quiet_frames = quiet ? reverb->quiet_frames + BLOCK_FRAMES : 0;
	reverb->awake = (float)reverb->quiet_frames < 2 * LARGEST_SECONDS * settings->rate;
	signal_scale(out, in, dry);
	signal_add(out, &tail, wet);
}
