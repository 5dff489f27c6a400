/* Stereo saturation that does not alias. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/buffer.h"

#define DRIVE_OVERSAMPLING 4
/* While it is on, the dry and the driven sound both come this late. */
#define DRIVE_LATENCY_FRAMES 16

#define drive_design ISA_NAME(drive_design)
#define drive_start ISA_NAME(drive_start)
#define drive_process ISA_NAME(drive_process)
#define drive_process_moving ISA_NAME(drive_process_moving)

/* May differ from one block to the next: every change is smoothed. */
struct drive_settings {
	float drive_db;
	float mix;
	float unity; /* a peak of this size comes out as large as it went in, at any drive */
	float smoothing;
	float fade_step;
	float up[DRIVE_OVERSAMPLING][DRIVE_LATENCY_FRAMES];
	float down[DRIVE_OVERSAMPLING][DRIVE_LATENCY_FRAMES];
};

/* Each buffer holds the end of the previous block, then this one. */
struct drive_channel {
	float in[DRIVE_LATENCY_FRAMES + BLOCK_FRAMES];
	float shaped[DRIVE_OVERSAMPLING][DRIVE_LATENCY_FRAMES + BLOCK_FRAMES];
	float last;
};

/* Zeroed, it is ready. It needs no other memory. */
struct drive {
	bool started;
	int channel_count; /* 0 while asleep */
	float fade; /* 0 while bypassed */
	struct smooth drive_db;
	struct smooth mix;
	struct smooth unity;
	struct drive_channel channels[2];
};

/* Control thread. `drive_db` is the gain into the curve, 0 to about 40; `unity` is set for
 * ordinary levels. */
void drive_design(struct drive_settings *settings, double drive_db, double mix, double rate);

/* Real-time safe, and optional: starts afresh from these settings. With `fade_in` it comes in from
 * bypass, for a signal that is already sounding. */
void drive_start(struct drive *drive, const struct drive_settings *settings, bool fade_in);

/* Real-time safe; `out` may be `in`. With a `mix` of 0 it soon only copies, with no latency. */
void drive_process(struct drive *drive, const struct drive_settings *settings,
		   const struct signal *in, struct signal *out);

/* The same for a caller that moves the drive and the mix itself. The settings' `mix` still decides
 * whether it is on. */
void drive_process_moving(struct drive *drive, const struct drive_settings *settings,
			  struct ramp drive_db, struct ramp mix, const struct signal *in,
			  struct signal *out);
