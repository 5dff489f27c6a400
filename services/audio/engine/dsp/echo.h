/* Repeating echoes, plain or from side to side. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/line.h"

#define echo_prepare ISA_NAME(echo_prepare)
#define echo_process ISA_NAME(echo_process)

/* `frames` may be lowered and `feedback` changed from one block to the next. */
struct echo_settings {
	struct line_memory memory;
	double frames;
	float feedback; /* the level of each echo against the sound before it */
	float smoothing;
	float glide; /* a smoothing coefficient; 0 for none */
	float fade_step;
	bool pingpong;
};

/* Zeroed, it is asleep. Give its `line` each new settings' memory, with line_adopt(). */
struct echo {
	struct line line;
	struct smooth feedback;
	double frames;
	uint32_t old_frames; /* the tap that is fading out */
	float fade; /* 1 when there is none */
	bool rests; /* nothing moved in the last block */
	int channel_count; /* 0 while asleep */
};

/* Control thread. Takes the node's memory `slot`; leaves `glide` and `pingpong` alone. */
void echo_prepare(struct echo_settings *settings, struct preparation *preparation, int slot,
		  double seconds, double feedback);

/* Real-time safe. `out` gets the dry sound and its echoes, and may not be `in`. */
void echo_process(struct echo *echo, const struct echo_settings *settings, const struct signal *in,
		  struct signal *out);
