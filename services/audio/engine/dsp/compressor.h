/* A stereo-linked, soft-knee compressor with no latency. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/buffer.h"

#define compressor_design ISA_NAME(compressor_design)
#define compressor_process ISA_NAME(compressor_process)

/* May differ from one block to the next: every change is smoothed. */
struct compressor_settings {
	float threshold_db;
	float slope; /* 1 - 1 / ratio */
	float makeup_db;
	float attack; /* coefficients */
	float release;
	float smoothing;
	int hold_steps;
};

/* Zeroed, it is ready. */
struct compressor {
	bool started;
	int hold_left;
	float held_db; /* the reduction that recent peaks ask for */
	float reduction_db;
	float gain;
	struct smooth makeup_db;
};

void compressor_design(struct compressor_settings *settings, double threshold_db, double ratio,
		       double attack_seconds, double release_seconds, double makeup_db,
		       double rate);

/* Real-time safe; `out` may be `in`. With a ratio of 1 and no make-up it soon only copies. */
void compressor_process(struct compressor *compressor, const struct compressor_settings *settings,
			const struct signal *in, struct signal *out);

/* From one knob, 0..1. */
static inline void compressor_design_knob(struct compressor_settings *settings, double amount,
					  double rate)
{
	struct compression knob = mapping_compression(amount);
	compressor_design(settings, knob.threshold_db, knob.ratio, knob.attack_seconds,
			  knob.release_seconds, knob.makeup_db, rate);
}
