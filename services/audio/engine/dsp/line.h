/* A stereo delay line that is written a vector at a time. Its memory is sized to the delay that is
 * asked for, which keeps it in the cache; a longer delay brings more memory, and the line moves
 * over with what it holds. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "audio/engine/dsp/random.h"

/* The start of the ring is repeated after its end, so that a block's read never has to wrap. */
#define LINE_GUARD_FRAMES BLOCK_FRAMES
/* How much more than its longest delay a line holds. */
#define LINE_SPARE_FRAMES 512
/* A read may not overlap the vector that is about to be written, on any instruction set. */
#define LINE_LEAST_FRAMES 20

struct line_memory {
	float *samples;
	uint32_t capacity; /* of each channel; a power of two */
};

struct line {
	struct line_memory memory;
	uint32_t position; /* of this block's first frame */
	uint32_t quiet_frames;
};

/* Control thread. */
static inline struct line_memory line_prepare(struct preparation *preparation, int slot,
					      double longest_frames)
{
	uint32_t capacity = 1U << g_bit_storage((gulong)longest_frames + LINE_SPARE_FRAMES);
	size_t size = 2 * ((size_t)capacity + LINE_GUARD_FRAMES) * sizeof(float);
	float *samples = prepare_memory(preparation, slot, &size);
	return (struct line_memory){samples,
				    (uint32_t)(size / sizeof(float) / 2 - LINE_GUARD_FRAMES)};
}

VEC_INLINE float *line_channel(const struct line *line, int channel)
{
	return line->memory.samples + (size_t)channel * (line->memory.capacity + LINE_GUARD_FRAMES);
}

/* Moves into new memory. The oldest frames are faded, since silence now comes before them. */
static inline void line_adopt(struct line *line, struct line_memory memory, int32_t id)
{
	struct line old = *line;
	if (memory.samples == old.memory.samples)
		return;
	line->memory = memory;
	/* Lines that start at different places do not compete for the same cache sets. */
	line->position = old.memory.samples
				 ? old.memory.capacity
				 : random_hash((uint32_t)id) * BLOCK_FRAMES % memory.capacity;
	for (int channel = 0; old.memory.samples && channel < 2; channel++) {
		float *to = line_channel(line, channel);
		size_t older = old.memory.capacity - old.position;
		memcpy(to, line_channel(&old, channel) + old.position, older * sizeof(float));
		memcpy(to + older, line_channel(&old, channel), old.position * sizeof(float));
		for (int i = 0; i < LINE_SPARE_FRAMES - LINE_GUARD_FRAMES; i++)
			to[i] *= (float)i / (LINE_SPARE_FRAMES - LINE_GUARD_FRAMES);
		memcpy(to + memory.capacity, to, LINE_GUARD_FRAMES * sizeof(float));
	}
}

static inline void line_copy_left_to_right(const struct line *line)
{
	memcpy(line_channel(line, 1), line_channel(line, 0),
	       (line->memory.capacity + LINE_GUARD_FRAMES) * sizeof(float));
}

VEC_INLINE vec line_read(const struct line *line, int channel, size_t frame, uint32_t delay_frames)
{
	return vec_load(line_channel(line, channel) +
			((line->position - delay_frames) & (line->memory.capacity - 1)) + frame);
}

/* Reads `delay_frames + offsets` back, between samples. No lane's sum is below LINE_LEAST_FRAMES.
 */
VEC_INLINE vec line_read_between(const struct line *line, int channel, size_t frame,
				 uint32_t delay_frames, vec offsets)
{
	vec places = vec_indices() - offsets;
	ivec whole = vec_truncate(places);
	whole += vec_from_ints(whole) > places;
	ivec first = (whole + (int32_t)(line->position + (uint32_t)frame - delay_frames - 1)) &
		     (int32_t)(line->memory.capacity - 1);
	const float *samples = line_channel(line, channel);
	return vec_cubic(vec_gather(samples, first), vec_gather(samples + 1, first),
			 vec_gather(samples + 2, first), vec_gather(samples + 3, first),
			 places - vec_from_ints(whole));
}

VEC_INLINE void line_write(const struct line *line, int channel, size_t frame, vec value)
{
	float *to = line_channel(line, channel) + line->position + frame;
	vec_store(to, value);
	if (line->position == 0)
		vec_store(to + line->memory.capacity, value);
}

/* After line_advance(): fetches what the next block will read and write. */
VEC_INLINE void line_prefetch(const struct line *line, int channel, uint32_t delay_frames)
{
	const float *samples = line_channel(line, channel);
	uint32_t read = line->position - delay_frames + CACHE_LINE_FLOATS - 1;
	buffer_prefetch(samples + (read & (line->memory.capacity - 1)), BLOCK_FRAMES);
	buffer_prefetch(samples + line->position, BLOCK_FRAMES);
}

/* Ends the block. */
VEC_INLINE void line_advance(struct line *line)
{
	line->position = (line->position + BLOCK_FRAMES) & (line->memory.capacity - 1);
}

/* Call once a block with the effect's signals. True once the whole line has been filled with
 * silence, so that the effect may sleep. */
VEC_INLINE bool line_has_emptied(struct line *line, const struct signal *in,
				 const struct signal *out)
{
	bool quiet = in->channels == 0 && signal_peak(out) < SILENCE;
	line->quiet_frames = quiet ? line->quiet_frames + BLOCK_FRAMES : 0;
	return line->quiet_frames > line->memory.capacity;
}
