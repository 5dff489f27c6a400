#include "model/catalog_entry.h"

static const struct subtype_spec sequencer_subtypes[] = {
	[SEQUENCER_MONO] = {"sequencer", NULL, SEQUENCER_CURRENT_TRACK, NO_PARAM},
	[SEQUENCER_TENORI] = {"tenori", NULL, SEQUENCER_CURRENT_TRACK, NO_PARAM},
	[SEQUENCER_RANDOM] = {"random", NULL, SEQUENCER_CURRENT_TRACK, NO_PARAM},
};

static const struct param_spec sequencer_params[] = {
	[SEQUENCER_CURRENT_TRACK] = {PRESET(PRESETS)},
	[SEQUENCER_DURATION] = {RATIO("duration", "Gate", 0.75)},
	[SEQUENCER_OFFSET] = {PARAM("offset", "Shift", UNIT_STEPS, -SEQUENCE_STEPS, SEQUENCE_STEPS,
				    0),
			      .curve = CURVE_STEPPED},
	[SEQUENCER_NUM_TRACKS] = {PARAM("num_tracks", "Presets", UNIT_INDEX, 0, 64, PRESETS),
				  .curve = CURVE_STEPPED, .editor_state = true},
	[SEQUENCER_AUTOSEQ_ON] = {SWITCH("autoseq_on", "Auto panel", 0), .editor_state = true},
	[SEQUENCER_NOTEEDIT_ON] = {SWITCH("noteedit_on", "Note panel", 0), .editor_state = true},
};

const struct type_spec sequencer_type = {
	.name = "Sequencer",
	.role = ROLE_CONTROLLER,
	.color = 0x000000ff,
	SUBTYPES(sequencer_subtypes),
	PARAMS(sequencer_params),
	.part = &sequence_part,
};

static const struct subtype_spec lfo_subtypes[] = {
	[WAVE_SINE] = {"sine", NULL, LFO_FREQ, LFO_MULT},
	[WAVE_SAW] = {"saw", NULL, LFO_FREQ, LFO_MULT},
	[WAVE_SQUARE] = {"square", NULL, LFO_FREQ, LFO_MULT},
	[WAVE_NOISE] = {"noise", NULL, LFO_FREQ, LFO_MULT},
};

static const struct param_spec lfo_params[] = {
	[LFO_FREQ] = {PARAM("freq", "Period", UNIT_THIRTY_SECONDS, 0.125, 512, 8),
		      .curve = CURVE_EXPONENTIAL, .per_turn = -6},
	[LFO_MULT] = {RATIO("mult", "Depth", 0.9)},
	[LFO_SAMPLEHOLD] = {SWITCH("samplehold", "Hold", 1), .subtypes = ONLY(WAVE_NOISE)},
};

const struct type_spec lfo_type = {
	.name = "LFO",
	.role = ROLE_CONTROLLER,
	.color = 0x000000ff,
	SUBTYPES(lfo_subtypes),
	PARAMS(lfo_params),
};

static const struct subtype_spec accelerometer_subtypes[] = {
	{"accelerometer", NULL, ACCELEROMETER_FREQ, ACCELEROMETER_AMP_MULT},
};

static const struct param_spec accelerometer_params[] = {
	[ACCELEROMETER_FREQ] = {PARAM("freq", "Wobble", UNIT_HERTZ, 0, 48, 12), .per_turn = 24},
	[ACCELEROMETER_AMP_MULT] = {RATIO("amp_mult", "Depth", 1)},
	[ACCELEROMETER_FREQ_MULT] = {PARAM("freq_mult", "Wobble factor", UNIT_FACTOR, 0, 4, 1)},
	[ACCELEROMETER_DURATION] = {PARAM("duration", "Settling", UNIT_SECONDS, 0, 4, 0.75)},
};

const struct type_spec accelerometer_type = {
	.name = "Accelerometer",
	.role = ROLE_CONTROLLER,
	.color = 0xffff00ff,
	SUBTYPES(accelerometer_subtypes),
	PARAMS(accelerometer_params),
};
