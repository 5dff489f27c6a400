/* What the values in a patch mean. No Reactable source states most of these mappings: they are our
 * reading, and they all stand here. Every function is pure and real-time safe. */
#pragma once

#include <stdint.h>

#include "model/tangible.h"

/* The notes that a Tonalizer allows, as a bit for each pitch class from C; 0 allows any pitch. */
typedef uint16_t scale_mask;

double mapping_note_hz(double midi_note);
double mapping_volume_gain(double percent);
double mapping_filter_q(double knob);
double mapping_glide_seconds(double sweep);
double mapping_sub_semitones(double offset, double detune);

/* The Delay's knob: free time up to 0.3, then note values. In beats it is 0 for a free time. */
double mapping_delay_beats(double knob);
double mapping_delay_seconds(double knob, double bpm);

double mapping_step_beats(double speed);
double mapping_step_semitones(double step_frequency);

/* The beat at which a step that is written at `beat` is played. */
double mapping_swing(double beat, double swing);

/* `tonalizer` may be NULL. */
scale_mask mapping_scale(const struct tangible *tonalizer);
double mapping_snap(scale_mask scale, double midi_note);
