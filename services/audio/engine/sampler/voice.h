/* One sounding region, at control rate: this works out, once a block, how fast its sample is read,
 * how it is filtered and how loud it is. modules/sampler_voices.c then makes the samples. What a
 * region does not use is never computed. Audio thread. */
#pragma once

#include "audio/engine/sampler/envelope.h"
#include "audio/engine/sampler/modulate.h"
#include "audio/engine/sampler/rig.h"
#include "audio/engine/sampler/section.h"

#define VOICE_FILTER_SECTIONS 3
#define VOICE_SECTIONS (VOICE_FILTER_SECTIONS + BANK_BANDS)
#define VOICE_FADE_SECONDS 0.006F
#define NEVER INT64_MAX

/* Where a voice is in its sample. */
struct playhead {
	const float *channels[2];
	int channel_count;
	double position;
	double step;
	int32_t end;
	int32_t loop_start;
	int32_t loop_end;
	uint32_t laps_left; /* 0 when it does not loop */
	bool has_looped;
	bool finished;
};

#define ENDLESS_LAPS UINT32_MAX

struct voice {
	struct playhead head;
	struct bus *bus;
	int64_t start_frame;
	int64_t release_frame; /* these two are NEVER at first */
	int64_t fade_frame;
	float fade_frames;
	bool started;
	bool ignores_key;
	bool gliding; /* `gains` or `cutoff_cents` have not reached their goals */
	uint8_t envelope_mask; /* those that move something */
	uint8_t lfo_mask;
	uint8_t section_mask; /* those in use */
	uint8_t fresh_sections; /* whose state has yet to be set */
	float tremolo;
	float gains[2][2]; /* from a channel of the sample to one of the bus */
	float goal_gains[2][2];
	float base_cents;
	float stepped_cents; /* what `head.step` was made from */
	float cutoff_cents;
	float designed_cents; /* what the filter's sections were made from */
	struct envelope_run envelopes[BANK_ENVELOPES];
	float lfo_phases[BANK_LFOS];
	struct section sections[VOICE_SECTIONS];
	struct svf_state section_states[VOICE_SECTIONS][2];

	const struct rig *rig;
	const struct bank_region *region;
	struct stroke stroke;
	struct bank_values values;
};

/* How to make a voice's next block. */
struct voice_block {
	uint32_t first; /* the frames before this are silent */
	bool shaped; /* `levels` applies, as well as `gains` */
	struct ramp gains[2][2];
	_Alignas(64) float levels[BLOCK_FRAMES];
};

/* `frame` is the note's, within `block`. */
void voice_start(struct voice *voice, const struct rig *rig, const struct bank_region *region,
		 const struct controllers *controllers, const struct stroke *stroke, int64_t frame,
		 const struct block *block);

/* After a controller has moved. */
void voice_follow(struct voice *voice, const struct controllers *controllers, float rate);

void voice_release(struct voice *voice, int64_t frame, float rate);

/* Ends it smoothly, whatever its envelope says. */
void voice_fade(struct voice *voice, int64_t frame, float seconds, float rate);

/* Returns false if it has not begun yet. After its last block, `head.finished` is set. */
bool voice_advance(struct voice *voice, const struct block *block, struct voice_block *next);

/* A constant-power pan that leaves the centre at unity. */
void pan_gains(float pan, float gains[2]);
