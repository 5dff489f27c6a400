/* What a Sampleplay's attributes mean. The keys and the order of its two <instrument> elements are
 * our reading, like everything in mapping.h. */
#pragma once

#include "model/mapping.h"

/* In drum mode a sequence counts from here, General MIDI's bass drum, however the object is turned.
 */
#define SAMPLEPLAY_FIRST_DRUM 36

/* The <instrument> that its subtype uses. */
int sampleplay_slot(const struct tangible *tangible);

/* The program that it asks of its bank; "" for the first. */
const char *sampleplay_program(const struct tangible *tangible);

/* The owned text of its mixer's changes; see mix.h. */
char **sampleplay_mix(const struct tangible *tangible);

/* The key that is played for a note `semitones` from the object's own. Real-time safe. */
int sampleplay_key(bool drums, double midifreq, scale_mask scale, double semitones);
