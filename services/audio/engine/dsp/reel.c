/* Near the sample's own speed, and below it, an eight-point polynomial interpolates; it gives back
 * the sample's own values where it lands on them. Faster than that, the highs would fold back, so a
 * windowed sinc that widens with the speed removes them first. */
#include "audio/engine/dsp/reel.h"

#include "audio/engine/dsp/lanes.h"
#include "audio/engine/dsp/waves.h"

#define POINTS 8
#define POINTS_BEFORE 3
/* Up to this step nothing folds below 0.4 of the rate. */
#define FASTEST_UNFILTERED 1.2
#define PASSED 0.94 /* the sinc's cutoff, as a share of half the rate */
#define HALF_CROSSINGS 12
#define WIDEST_CROSSING ((SAMPLE_GUARD_FRAMES - 24.0) / HALF_CROSSINGS)
/* Far beyond anything that can be heard as the sample; it keeps a vector's places within 32 bits.
 */
#define FASTEST 1e6
#define FASTEST_PREFETCHED 8
#define FRAMES_AT_ONCE 4

static double wrap(double position, double length)
{
	return position < length ? position : fmod(position, length);
}

static void prefetch_next_block(const struct sample *sample, double position, double step)
{
	size_t count = (size_t)(step * BLOCK_FRAMES);
	size_t first = (size_t)position + count + count / 2;
	for (int channel = 0; channel < sample->channel_count; channel++)
		buffer_prefetch(sample->channels[channel] + first, count + 1);
}

/* Lagrange's: each is the product of the distances to all the other points, scaled. */
VEC_INLINE void polynomial_weights(vec fraction, vec weights[POINTS])
{
	static const float scales[POINTS] = {-1 / 5040.0F, 1 / 720.0F, -1 / 240.0F, 1 / 144.0F,
					     -1 / 144.0F,  1 / 240.0F, -1 / 720.0F, 1 / 5040.0F};
	vec product = vec_all(1);
#pragma GCC unroll 8
	for (int point = 0; point < POINTS; point++) {
		weights[point] = product;
		product *= fraction - (float)(point - POINTS_BEFORE);
	}
	product = vec_all(1);
#pragma GCC unroll 8
	for (int point = POINTS - 1; point >= 0; point--) {
		weights[point] *= product * scales[point];
		product *= fraction - (float)(point - POINTS_BEFORE);
	}
}

/* Thanks to the guard frames, only a vector's first frame has to be wrapped. Four points
 * are picked from each pair of loads. */
static void read_slow(const struct sample *sample, double position, double step, struct signal *out)
{
	vec spread = vec_indices() * (float)step;
	FOR_EACH_VEC(i) {
		int64_t first = (int64_t)position;
		vec places = spread + (float)(position - (double)first);
		ivec whole = vec_truncate(places);
		vec weights[POINTS];
		polynomial_weights(places - vec_from_ints(whole), weights);
		for (int channel = 0; channel < sample->channel_count; channel++) {
			const float *at = sample->channels[channel] + first - POINTS_BEFORE;
			vec sum = {0};
#pragma GCC unroll 8
			for (int point = 0; point < POINTS; point++)
				sum += weights[point] *
				       vec_pick(at + (point - point % 4), whole + point % 4);
			vec_store(&out->samples[channel][i], sum);
		}
		position = wrap(position + step * VEC_LANES, (double)sample->frames);
	}
}

/* `time` counts zero crossings, and `phase` is the same in half cycles. */
VEC_INLINE vec sinc_weights(vec time, uvec phase)
{
	vec window =
		vec_max(1 - time * time * (1.0F / (HALF_CROSSINGS * HALF_CROSSINGS)), vec_all(0));
	ivec central = vec_abs(time) < 5e-3F;
	vec sinc = wave_sine(phase) / vec_select(central, vec_all(1), (float)M_PI * time);
	window *= window;
	return vec_select(central, vec_all(1), sinc * window * window);
}

/* The sinc's weights at one `fraction` of a frame. */
VEC_INLINE vec weights_at(int first_tap, float fraction, double pace)
{
	uvec phase = (uint32_t)(int64_t)(((double)first_tap - fraction) * pace * HALF_CYCLE) +
		     (uvec){VEC_INDICES} * (uint32_t)(pace * HALF_CYCLE);
	vec distance = vec_indices() + (float)first_tap - fraction;
	return sinc_weights(distance * (float)pace, phase) * (float)pace;
}

/* Each weight is a polynomial in the fraction, less a half, through five exact values. */
static void fit_weights(vec terms[REEL_FILTER_TERMS], int first_tap, double pace)
{
	static const float nodes[2] = {0.35355339F, 0.5F};
	vec even[2];
	vec odd[2];
	terms[0] = weights_at(first_tap, 0.5F, pace);
	for (int n = 0; n < 2; n++) {
		vec after = weights_at(first_tap, 0.5F + nodes[n], pace);
		vec before = weights_at(first_tap, 0.5F - nodes[n], pace);
		even[n] = (0.5F * (after + before) - terms[0]) * (1 / (nodes[n] * nodes[n]));
		odd[n] = (after - before) * (0.5F / nodes[n]);
	}
	float apart = 1 / (nodes[1] * nodes[1] - nodes[0] * nodes[0]);
	terms[4] = (even[1] - even[0]) * apart;
	terms[3] = (odd[1] - odd[0]) * apart;
	terms[2] = even[0] - terms[4] * (nodes[0] * nodes[0]);
	terms[1] = odd[0] - terms[3] * (nodes[0] * nodes[0]);
}

/* FRAMES_AT_ONCE frames of each channel, each as a vector whose lanes are still to be summed. */
VEC_INLINE void filter_frames(const struct sample *sample, const struct reel_filter *filter,
			      const int64_t *firsts, const float *offsets, vec *left, vec *right)
{
	vec sums[2][FRAMES_AT_ONCE] = {0};
	for (int tap = 0; tap < 2 * filter->reach; tap += VEC_LANES) {
		const vec *terms = filter->terms[(size_t)tap / VEC_LANES];
#pragma GCC unroll 4
		for (int n = 0; n < FRAMES_AT_ONCE; n++) {
			vec weights = terms[REEL_FILTER_TERMS - 1];
			for (int term = REEL_FILTER_TERMS - 2; term >= 0; term--)
				weights = weights * offsets[n] + terms[term];
			sums[0][n] += weights * vec_load(sample->channels[0] + firsts[n] + tap);
			sums[1][n] += weights * vec_load(sample->channels[1] + firsts[n] + tap);
		}
	}
	for (int n = 0; n < FRAMES_AT_ONCE; n++) {
		left[n] = sums[0][n];
		right[n] = sums[1][n];
	}
}

/* Where each frame of a vector has its first tap, and its fraction less a half. */
VEC_INLINE void place_frames(const struct sample *sample, double position, double step, int reach,
			     int64_t *firsts, float *offsets)
{
	int64_t start = (int64_t)position;
	vec places = vec_indices() * (float)step + (float)(position - (double)start);
	ivec whole = vec_truncate(places);
	vec_store(offsets, places - vec_from_ints(whole) - 0.5F);
	for (int lane = 0; lane < VEC_LANES; lane++)
		firsts[lane] = start + whole[lane] - reach + 1;
	for (int lane = 0; start + whole[VEC_LANES - 1] >= sample->frames && lane < VEC_LANES;
	     lane++)
		firsts[lane] = (start + whole[lane]) % sample->frames - reach + 1;
}

static void design_filter(struct reel_filter *filter, double step)
{
	double crossing_frames = fmin(step / PASSED, WIDEST_CROSSING);
	filter->step = step;
	filter->reach = (int)ceil(HALF_CROSSINGS * crossing_frames);
	for (int tap = 0; tap < 2 * filter->reach; tap += VEC_LANES)
		fit_weights(filter->terms[tap / VEC_LANES], tap - filter->reach + 1,
			    1 / crossing_frames);
}

static void read_fast(struct reel_filter *filter, const struct sample *sample, double position,
		      double step, struct signal *out)
{
	if (filter->step != step)
		design_filter(filter, step);
	FOR_EACH_VEC(i) {
		int64_t firsts[VEC_LANES];
		float offsets[VEC_LANES];
		vec frames[2][VEC_LANES];
		place_frames(sample, position, step, filter->reach, firsts, offsets);
		for (int n = 0; n < VEC_LANES; n += FRAMES_AT_ONCE)
			filter_frames(sample, filter, firsts + n, offsets + n, frames[0] + n,
				      frames[1] + n);
		for (int channel = 0; channel < MIN(sample->channel_count, 2); channel++)
			vec_store(&out->samples[channel][i], lanes_sum(frames[channel]));
		position = wrap(position + step * VEC_LANES, (double)sample->frames);
	}
}

void reel_read(struct reel_filter *filter, const struct sample *sample, double position,
	       double step, struct signal *out)
{
	out->channels = sample->channel_count;
	if (step < FASTEST_PREFETCHED)
		prefetch_next_block(sample, position, step);
	if (out->channels && step <= FASTEST_UNFILTERED)
		read_slow(sample, position, step, out);
	else if (out->channels)
		read_fast(filter, sample, position, fmin(step, FASTEST), out);
}
