/* Where a performance's frames fall in a song that has one tempo and starts on a bar line. */
#pragma once

#include <math.h>
#include <stdint.h>

#define TICKS_PER_BEAT 96

struct timeline {
	uint32_t rate;
	double bpm; /* the performance's first */
	int meter;
	int64_t first_tick; /* of frame 0: more than 0 if the performance starts within a bar */
	int64_t frames;
};

static inline double timeline_frames_per_tick(const struct timeline *timeline)
{
	return timeline->rate * 60 / timeline->bpm / TICKS_PER_BEAT;
}

static inline int64_t timeline_tick(const struct timeline *timeline, int64_t frame)
{
	return timeline->first_tick + llround((double)frame / timeline_frames_per_tick(timeline));
}

static inline int64_t timeline_frame(const struct timeline *timeline, int64_t tick)
{
	return llround((double)(tick - timeline->first_tick) * timeline_frames_per_tick(timeline));
}

static inline double timeline_ms(const struct timeline *timeline, int64_t ticks)
{
	return (double)ticks * 60000 / timeline->bpm / TICKS_PER_BEAT;
}
