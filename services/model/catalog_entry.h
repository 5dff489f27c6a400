/* For the files that hold the catalog's entries. */
#pragma once

#include <glib.h>

#include "model/catalog.h"

#define SUBTYPES(table) .subtypes = (table), .subtype_count = G_N_ELEMENTS(table)
#define PARAMS(table) .params = (table), .param_count = G_N_ELEMENTS(table)
#define ONLY(subtype) (1U << (subtype))

#define PARAM(name_, label_, unit_, min_, max_, initial_) \
	.name = (name_), .label = (label_), .unit = (unit_), .min = (min_), .max = (max_), \
	.initial = (initial_)
#define RATIO(name, label, initial) PARAM(name, label, UNIT_RATIO, 0, 1, initial)
#define SWITCH(name, label, initial) \
	PARAM(name, label, UNIT_SWITCH, 0, 1, initial), .curve = CURVE_STEPPED
#define AMP(initial) PARAM("amp", "Level", UNIT_GAIN, 0, 1, initial)
#define PRESET(count) \
	PARAM("current_track", "Preset", UNIT_INDEX, 0, (count)-1, 0), .curve = CURVE_CYCLIC, \
								       .per_turn = (count)

extern const struct type_spec oscillator_type, sampleplay_type, loop_type, input_type, cascade_type;
extern const struct type_spec filter_type, delay_type, modulator_type, waveshaper_type;
extern const struct type_spec sequencer_type, lfo_type, accelerometer_type;
extern const struct type_spec unknown_type, output_type, tonalizer_type, tempo_type, volume_type;
