/* Takes a block of the mix apart again: what each tangible that feeds the Output adds to it, at
 * the Volume's level and before the master effects. It works from an engine's tap. */
#pragma once

#include "launcher/offline/performance.h"

struct chain {
	int32_t id; /* of its last tangible; NO_ID for the coins while no Cascade carries them */
	char name[32]; /* "Filter 10" */
	bool open; /* connected to the Output and not muted; else fading out, or silent */
	struct signal signal; /* silent or stereo */
};

struct chains;

struct chains *chains_create(const struct performance *performance);
void chains_destroy(struct chains *chains);

void chains_before_block(struct chains *chains, const struct tapped_block *tapped);

/* The block's struct chain, valid until the next call. */
const GPtrArray *chains_after_block(struct chains *chains, const struct tapped_block *tapped);

/* Whether any sample is above -80 dB. */
bool signal_is_audible(const struct signal *signal);
