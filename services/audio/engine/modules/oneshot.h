/* The Loop's oneshot subtype. It plays its sample through, at the file's own speed times `speed`:
 * for each note, and with no Sequencer also when it is put down or gets another sample. */
#pragma once

#include "audio/engine/dsp/contour.h"
#include "audio/engine/dsp/reel.h"

#define ONESHOT_VOICES 16

#define oneshot_prepare ISA_NAME(oneshot_prepare)
#define oneshot_adopt ISA_NAME(oneshot_adopt)
#define oneshot_process ISA_NAME(oneshot_process)

struct oneshot_settings {
	struct sample sample; /* no frames for an empty slot */
	float speed;
	float gain;
	float smoothing;
	bool sequenced;
	struct contour_shape envelope;
};

struct shot {
	struct sample sample;
	struct note note;
	double position; /* at the block's first frame; below 0 if it starts later */
	double speed;
	uint32_t start; /* in this block */
	uint32_t cut; /* where in this block it starts to fade, or BLOCK_FRAMES */
	struct contour contour; /* idle for a voice that is free */
};

struct oneshot {
	struct smooth speed;
	struct smooth gain;
	struct shot shots[ONESHOT_VOICES];
};

/* Control thread; `settings->sample` is already set. */
void oneshot_prepare(struct oneshot_settings *settings, const struct preparation *preparation);

/* As in struct module. */
void oneshot_adopt(struct oneshot *oneshot, const struct oneshot_settings *settings,
		   const struct oneshot_settings *previous, const struct block *block);
void oneshot_process(struct oneshot *oneshot, struct reel_filter *filter,
		     const struct oneshot_settings *settings, struct node *node,
		     const struct block *block);
