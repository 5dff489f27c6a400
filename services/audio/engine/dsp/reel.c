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

static double wrap(double position, double length)
{
	return position < length ? position : fmod(position, length);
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

/* Thanks to the guard frames, only a vector's first frame has to be wrapped. */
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
				sum += weights[point] * vec_pick(at + point, whole);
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

/* One frame of each channel, as the sum of a vector's lanes. */
VEC_INLINE void filter_frame(const struct sample *sample, double position, double pace, int reach,
			     vec *left, vec *right)
{
	int64_t first = (int64_t)position - reach + 1;
	float fraction = (float)(position - floor(position));
	uint32_t increment = (uint32_t)(pace * HALF_CYCLE);
	uvec phase = (uint32_t)(int64_t)(((double)first - position) * pace * HALF_CYCLE) +
		     (uvec){VEC_INDICES} * increment;
	*left = *right = vec_all(0);
	for (int tap = 0; tap < 2 * reach; tap += VEC_LANES) {
		vec distance = vec_indices() + (float)(tap - reach + 1) - fraction;
		vec weights = sinc_weights(distance * (float)pace, phase);
		*left += weights * vec_load(sample->channels[0] + first + tap);
		*right += weights * vec_load(sample->channels[1] + first + tap);
		phase += VEC_LANES * increment;
	}
}

static void read_fast(const struct sample *sample, double position, double step, struct signal *out)
{
	double crossing_frames = fmin(step / PASSED, WIDEST_CROSSING);
	double pace = 1 / crossing_frames;
	int reach = (int)ceil(HALF_CROSSINGS * crossing_frames);
	FOR_EACH_VEC(i) {
		vec frames[2][VEC_LANES];
		for (int lane = 0; lane < VEC_LANES; lane++) {
			filter_frame(sample, position, pace, reach, &frames[0][lane],
				     &frames[1][lane]);
			position = wrap(position + step, (double)sample->frames);
		}
		for (int channel = 0; channel < MIN(sample->channel_count, 2); channel++) {
			lanes_transpose(frames[channel]);
			vec sum = {0};
			for (int lane = 0; lane < VEC_LANES; lane++)
				sum += frames[channel][lane];
			vec_store(&out->samples[channel][i], sum * (float)pace);
		}
	}
}

void reel_read(const struct sample *sample, double position, double step, struct signal *out)
{
	out->channels = sample->channel_count;
	if (out->channels && step <= FASTEST_UNFILTERED)
		read_slow(sample, position, step, out);
	else if (out->channels)
		read_fast(sample, position, step, out);
}
