/* Whole-block operations. */
#pragma once

#include "audio/engine/dsp/smooth.h"
#include "audio/engine/dsp/vec.h"
#include "audio/engine/module.h"

#define FOR_EACH_VEC(frame) for (size_t frame = 0; (frame) < BLOCK_FRAMES; (frame) += VEC_LANES)

/* Below this a tail counts as silence: -140 dB. */
#define SILENCE 1e-7F

static const float silent_block[BLOCK_FRAMES];

#define CACHE_LINE_FLOATS 16

/* Asks for what a later block will use. With a stream or two for each node, there are more than
 * the processor follows by itself. The address need not be valid. */
VEC_INLINE void buffer_prefetch(const float *samples, size_t count)
{
	for (size_t i = 0; i < count; i += CACHE_LINE_FLOATS)
		__builtin_prefetch(samples + i, 0, 2);
}

/* A ramp's values from `frame` on; it reaches `to` at the block's last frame. */
VEC_INLINE vec ramp_at(struct ramp ramp, size_t frame)
{
	return ramp.from +
	       (vec_indices() + (float)(frame + 1)) * ((ramp.to - ramp.from) / BLOCK_FRAMES);
}

/* The samples of a channel, whatever the signal's own channel count. */
VEC_INLINE const float *signal_channel(const struct signal *signal, int channel)
{
	return signal->channels ? signal->samples[channel < signal->channels ? channel : 0]
				: silent_block;
}

/* Makes the samples of `channels` channels valid, without changing the sound. */
VEC_INLINE void signal_widen(struct signal *signal, int channels)
{
	for (; signal->channels < channels; signal->channels++) {
		const float *from = signal_channel(signal, 0);
		FOR_EACH_VEC(i)
			vec_store(&signal->samples[signal->channels][i], vec_load(from + i));
	}
}

/* `out` may be `in`. */
VEC_INLINE void signal_scale(struct signal *out, const struct signal *in, struct ramp gain)
{
	out->channels = gain.from == 0 && gain.to == 0 ? 0 : in->channels;
	for (int channel = 0; channel < out->channels; channel++) {
		FOR_EACH_VEC(i)
			vec_store(&out->samples[channel][i],
				  vec_load(&in->samples[channel][i]) * ramp_at(gain, i));
	}
}

/* `out` may be `in`. */
VEC_INLINE void signal_copy(struct signal *out, const struct signal *in)
{
	out->channels = in->channels;
	for (int channel = 0; out != in && channel < in->channels; channel++) {
		FOR_EACH_VEC(i)
			vec_store(&out->samples[channel][i], vec_load(&in->samples[channel][i]));
	}
}

VEC_INLINE void signal_add(struct signal *sum, const struct signal *source, struct ramp gain)
{
	signal_widen(sum, source->channels);
	for (int channel = 0; source->channels && channel < sum->channels; channel++) {
		const float *from = signal_channel(source, channel);
		float *to = sum->samples[channel];
		FOR_EACH_VEC(i)
			vec_store(to + i, vec_load(to + i) + vec_load(from + i) * ramp_at(gain, i));
	}
}

/* Magnitudes are compared as integers, which ranks infinities and NaNs above all else. */
VEC_INLINE float buffer_peak(const float *samples, size_t count)
{
	ivec peaks = {0};
	for (size_t i = 0; i < count; i += VEC_LANES) {
		ivec magnitudes = (ivec)vec_abs(vec_load(samples + i));
		peaks = (ivec)vec_select(magnitudes > peaks, (vec)magnitudes, (vec)peaks);
	}
	int32_t bits = 0;
	for (int lane = 0; lane < VEC_LANES; lane++)
		bits = MAX(bits, peaks[lane]);
	float peak = 0;
	memcpy(&peak, &bits, sizeof(peak));
	return peak;
}

VEC_INLINE float signal_peak(const struct signal *signal)
{
	return buffer_peak(signal->samples[0], (size_t)signal->channels * BLOCK_FRAMES);
}

/* Where a node's controllers stand at the block's end. */
VEC_INLINE float control_value(const struct node *node, enum control_channel channel)
{
	return node->control->channels ? node->control->samples[channel][BLOCK_FRAMES - 1] : 0;
}
