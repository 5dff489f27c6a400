#include "model/catalog_entry.h"

static const struct subtype_spec filter_subtypes[] = {
	[FILTER_LOWPASS] = {"lowpass", NULL, FILTER_FREQ, FILTER_Q},
	[FILTER_BANDPASS] = {"bandpass", NULL, FILTER_FREQ, FILTER_Q},
	[FILTER_HIPASS] = {"hipass", "highpass", FILTER_FREQ, FILTER_Q},
};

static const struct param_spec filter_params[] = {
	[FILTER_FREQ] = {PARAM("freq", "Cutoff", UNIT_MIDI_NOTE, 0, 135, 84), .per_turn = 96},
	[FILTER_Q] = {RATIO("q", "Resonance", 0)},
};

const struct type_spec filter_type = {
	.name = "Filter",
	.role = ROLE_EFFECT,
	.color = 0x000000ff,
	SUBTYPES(filter_subtypes),
	PARAMS(filter_params),
	.has_envelope = true,
};

static const struct subtype_spec delay_subtypes[] = {
	[DELAY_FEEDBACK] = {"feedback", NULL, DELAY_DELAY, DELAY_FB},
	[DELAY_PINGPONG] = {"pingpong", NULL, DELAY_DELAY, DELAY_FB},
	[DELAY_REVERB] = {"reverb", NULL, DELAY_DELAY, DELAY_FB},
};

static const struct param_spec delay_params[] = {
	[DELAY_DELAY] = {PARAM("delay", "Time", UNIT_DELAY_KNOB, 0, 1, 0.66)},
	[DELAY_FB] = {RATIO("fb", "Feedback", 0.5)},
	[DELAY_SWEEP] = {RATIO("sweep", "Glide", 0)},
};

const struct type_spec delay_type = {
	.name = "Delay",
	.role = ROLE_EFFECT,
	.color = 0x000000ff,
	SUBTYPES(delay_subtypes),
	PARAMS(delay_params),
	.has_envelope = true,
};

static const struct subtype_spec modulator_subtypes[] = {
	[MODULATOR_RINGMOD] = {"ringmod", NULL, MODULATOR_EFFECT, MODULATOR_DRYWET},
	[MODULATOR_FLANGER] = {"flanger", NULL, MODULATOR_EFFECT, MODULATOR_DRYWET},
	[MODULATOR_CHORUS] = {"chorus", NULL, MODULATOR_EFFECT, MODULATOR_DRYWET},
};

static const struct param_spec modulator_params[] = {
	[MODULATOR_EFFECT] = {RATIO("effect", "Effect", 0.5)},
	[MODULATOR_DRYWET] = {RATIO("drywet", "Mix", 0.5)},
	[MODULATOR_DEPTH] = {RATIO("depth", "Depth", 0.5), .subtypes = ONLY(MODULATOR_FLANGER)},
	[MODULATOR_MIN] = {RATIO("min", "Shortest delay", 0.5),
			   .subtypes = ONLY(MODULATOR_FLANGER)},
	[MODULATOR_FB] = {RATIO("fb", "Feedback", 0.5), .subtypes = ONLY(MODULATOR_FLANGER)},
};

const struct type_spec modulator_type = {
	.name = "Modulator",
	.role = ROLE_EFFECT,
	.color = 0x000000ff,
	SUBTYPES(modulator_subtypes),
	PARAMS(modulator_params),
	.has_envelope = true,
};

static const struct subtype_spec waveshaper_subtypes[] = {
	[WAVESHAPER_DISTORT] = {"distort", NULL, WAVESHAPER_EFFECT, WAVESHAPER_DRYWET},
	[WAVESHAPER_COMPRESS] = {"compress", NULL, WAVESHAPER_EFFECT, WAVESHAPER_DRYWET},
	[WAVESHAPER_RESAMPLE] = {"resample", NULL, WAVESHAPER_EFFECT, WAVESHAPER_DRYWET},
};

static const struct param_spec waveshaper_params[] = {
	[WAVESHAPER_EFFECT] = {RATIO("effect", "Effect", 0.5)},
	[WAVESHAPER_DRYWET] = {RATIO("drywet", "Mix", 0.5)},
};

const struct type_spec waveshaper_type = {
	.name = "WaveShaper",
	.role = ROLE_EFFECT,
	.color = 0x000000ff,
	SUBTYPES(waveshaper_subtypes),
	PARAMS(waveshaper_params),
	.has_envelope = true,
};
