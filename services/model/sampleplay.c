#include "model/sampleplay.h"

#include <math.h>

int sampleplay_slot(const struct tangible *tangible)
{
	return tangible->subtype == SAMPLEPLAY_DRUM ? 0 : 1;
}

/* A patch with a single <instrument> means that one, whatever the subtype. */
const char *sampleplay_program(const struct tangible *tangible)
{
	const char *name = tangible->instruments[sampleplay_slot(tangible)].name;
	return name[0] ? name : tangible->instruments[0].name;
}

char **sampleplay_mix(const struct tangible *tangible)
{
	return &tangible->instruments[0].mix;
}

int sampleplay_key(bool drums, double midifreq, scale_mask scale, double semitones)
{
	if (drums)
		return SAMPLEPLAY_FIRST_DRUM + (int)lround(semitones);
	return (int)lround(mapping_snap(scale, round(midifreq) + semitones));
}
