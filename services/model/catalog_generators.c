#include "model/catalog_entry.h"

static const char *const wave_names[] = {"sine", "saw", "square", "noise", NULL};

static const struct subtype_spec oscillator_subtypes[] = {
	[WAVE_SINE] = {"sine", NULL, OSCILLATOR_MIDIFREQ, OSCILLATOR_AMP},
	[WAVE_SAW] = {"saw", NULL, OSCILLATOR_MIDIFREQ, OSCILLATOR_AMP},
	[WAVE_SQUARE] = {"square", NULL, OSCILLATOR_MIDIFREQ, OSCILLATOR_AMP},
	[WAVE_NOISE] = {"noise", NULL, OSCILLATOR_MIDIFREQ, OSCILLATOR_AMP},
};

// clang-format off
#define SUB_OSCILLATOR(n) \
	{PARAM("second_amp" #n, "Sub " #n " level", UNIT_GAIN, 0, 1, 0)}, \
	{PARAM("offset" #n, "Sub " #n " interval", UNIT_SEMITONES, -48, 48, 0)}, \
	{PARAM("detune" #n, "Sub " #n " detune", UNIT_TENTHS, -10, 10, 0)}, \
	{PARAM("wave" #n, "Sub " #n " wave", UNIT_INDEX, 0, 3, 0), .curve = CURVE_STEPPED, \
	 .choices = wave_names}
// clang-format on

static const struct param_spec oscillator_params[] = {
	[OSCILLATOR_MIDIFREQ] = {PARAM("midifreq", "Pitch", UNIT_MIDI_NOTE, 0, 135, 57),
				 .per_turn = 24},
	[OSCILLATOR_AMP] = {AMP(0.5)},
	[OSCILLATOR_SWEEP] = {RATIO("sweep", "Glide", 0)},
	[OSCILLATOR_BITE] = {RATIO("bite", "Drive", 0)},
	[OSCILLATOR_SECOND_TONALIZE] = {SWITCH("second_tonalize", "Subs in scale", 0)},
	[OSCILLATOR_CURRENT_OSC] = {PARAM("current_osc", "Edited sub", UNIT_INDEX, 0, 4, 0),
				    .curve = CURVE_STEPPED, .editor_state = true},
	SUB_OSCILLATOR(1),
	SUB_OSCILLATOR(2),
	SUB_OSCILLATOR(3),
	SUB_OSCILLATOR(4),
};
G_STATIC_ASSERT(G_N_ELEMENTS(oscillator_params) <= MAX_PARAMS);

const struct type_spec oscillator_type = {
	.name = "Oscillator",
	.role = ROLE_GENERATOR,
	.color = 0xed0000ff,
	SUBTYPES(oscillator_subtypes),
	PARAMS(oscillator_params),
	.has_envelope = true,
};

static const struct subtype_spec sampleplay_subtypes[] = {
	[SAMPLEPLAY_SYNTH] = {"synth", NULL, SAMPLEPLAY_MIDIFREQ, SAMPLEPLAY_AMP},
	[SAMPLEPLAY_DRUM] = {"drum", NULL, SAMPLEPLAY_MIDIFREQ, SAMPLEPLAY_AMP},
};

static const struct param_spec sampleplay_params[] = {
	[SAMPLEPLAY_MIDIFREQ] = {PARAM("midifreq", "Note", UNIT_MIDI_NOTE, 0, 127, 57),
				 .per_turn = 24},
	[SAMPLEPLAY_AMP] = {AMP(1)},
};

const struct type_spec sampleplay_type = {
	.name = "Sampleplay",
	.role = ROLE_GENERATOR,
	.color = 0x19ccdcff,
	SUBTYPES(sampleplay_subtypes),
	PARAMS(sampleplay_params),
	.default_filename = "default.sf2",
	.part = &instrument_part,
};

static const struct subtype_spec loop_subtypes[] = {
	[LOOP_LOOP] = {"loop", NULL, LOOP_SAMPLE, LOOP_AMP},
	[LOOP_ONESHOT] = {"oneshot", NULL, LOOP_SPEED, LOOP_AMP},
	[LOOP_PITCHLOCK] = {"pitchlock", "timestretch", LOOP_SAMPLE, LOOP_AMP},
};

static const struct param_spec loop_params[] = {
	[LOOP_SAMPLE] = {PARAM("sample", "Slot", UNIT_INDEX, 0, LOOP_SLOTS - 1, 0),
			 .curve = CURVE_CYCLIC, .per_turn = LOOP_SLOTS},
	[LOOP_AMP] = {AMP(1)},
	[LOOP_SPEED] = {PARAM("speed", "Speed", UNIT_FACTOR, 0.0625, 16, 1),
			.curve = CURVE_EXPONENTIAL, .per_turn = 2},
};

const struct type_spec loop_type = {
	.name = "Loop",
	.role = ROLE_GENERATOR,
	.color = 0x23cb43ff,
	SUBTYPES(loop_subtypes),
	PARAMS(loop_params),
	.has_envelope = true,
	.part = &loop_part,
};

static const struct subtype_spec input_subtypes[] = {
	{"input", NULL, INPUT_AMP, INPUT_AMP},
};

static const struct param_spec input_params[] = {
	[INPUT_AMP] = {AMP(0.5)},
};

const struct type_spec input_type = {
	.name = "Input",
	.role = ROLE_GENERATOR,
	.color = 0x23cb43ff,
	SUBTYPES(input_subtypes),
	PARAMS(input_params),
	.has_envelope = true,
};
