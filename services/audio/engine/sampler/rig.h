/* A bank made ready to play: its checked tables and samples, an index by key, and the mixer's
 * buses. The control thread makes it, and successive settings share it until the bank changes. */
#pragma once

#include "audio/engine/dsp/smooth.h"
#include "audio/engine/module.h"
#include "shm/bank.h"
#include "shm/sample.h"

/* The audio thread's part of a strip. */
struct bus {
	struct signal signal;
	struct smooth gains[2];
	struct smooth pitch_cents;
	float meter;
	uint32_t tail_frames; /* for which its effects still run without input */
	bool sounded; /* in the previous block */
};

/* The list of the regions that controllers trigger follows those of the keys. */
#define RIG_CONTROLLER_LIST BANK_KEYS

struct rig {
	GPtrArray *segments;
	struct bank bank;
	struct sample *samples;
	struct bank_span lists[BANK_KEYS + 1]; /* into `listed` */
	uint32_t *listed; /* indices of regions */
	struct bus *buses; /* one for each strip */
};

/* NULL if the segments are not a sound bank. */
struct rig *rig_create(const GPtrArray *segments);
bool rig_plays(const struct rig *rig, const GPtrArray *segments);
struct rig *rig_ref(struct rig *rig);
void rig_unref(void *rig);
