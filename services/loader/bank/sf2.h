/* Between the two halves of the SF2 reader. */
#pragma once

#include <libinstpatch/libinstpatch.h>

#include "loader/bank/region.h"

/* An instrument's zone within a preset's zone, with the two already added up. */
struct sf2_zone {
	int generators[IPATCH_SF2_GEN_COUNT];
	IpatchSF2GenAmount keys;
	IpatchSF2GenAmount velocities;
	GArray *modulators; /* of IpatchSF2Mod */
	const IpatchSF2Sample *sample;
	uint32_t frames;
};

/* The modulators that every zone starts with. */
void sf2_add_default_modulators(GArray *modulators);

void sf2_convert_zone(struct draft *draft, const struct sf2_zone *zone,
		      struct draft_region *region);
