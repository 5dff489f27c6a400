#include "model/catalog_entry.h"

static const struct subtype_spec no_subtypes[] = {
	{"", NULL, NO_PARAM, NO_PARAM},
};

const struct type_spec unknown_type = {
	.name = "Unknown",
	.role = ROLE_NONE,
	.color = 0x808080ff,
	SUBTYPES(no_subtypes),
};

const struct type_spec output_type = {
	.name = "Output",
	.role = ROLE_OUTPUT,
	.color = 0xffffffff,
	SUBTYPES(no_subtypes),
};

static const struct subtype_spec tonalizer_subtypes[] = {
	{"tonalizer", NULL, TONALIZER_CURRENT_TRACK, NO_PARAM},
};

static const struct param_spec tonalizer_params[] = {
	[TONALIZER_CURRENT_TRACK] = {PRESET(PRESETS)},
};

const struct type_spec tonalizer_type = {
	.name = "Tonalizer",
	.role = ROLE_GLOBAL,
	.color = 0xd5d5d5ff,
	SUBTYPES(tonalizer_subtypes),
	PARAMS(tonalizer_params),
	.part = &tone_part,
};

static const struct subtype_spec tempo_subtypes[] = {
	{"tempo", NULL, TEMPO_TEMPO, TEMPO_SWING},
};

static const struct param_spec tempo_params[] = {
	[TEMPO_TEMPO] = {PARAM("tempo", "Tempo", UNIT_BPM, 10, 500, 128), .per_turn = 60},
	[TEMPO_METER] = {PARAM("meter", "Beats per bar", UNIT_BEATS, 1, 32, 4),
			 .curve = CURVE_STEPPED},
	[TEMPO_SWING] = {RATIO("swing", "Swing", 0)},
};

const struct type_spec tempo_type = {
	.name = "Tempo",
	.role = ROLE_GLOBAL,
	.color = 0xd5d5d5ff,
	SUBTYPES(tempo_subtypes),
	PARAMS(tempo_params),
};

static const struct subtype_spec volume_subtypes[] = {
	[VOLUME_LEVEL] = {"volume", NULL, VOLUME_VOLUME, VOLUME_VOLUME},
	[VOLUME_REVERB] = {"reverb", NULL, VOLUME_VOLUME, VOLUME_REVERB_LEVEL},
	[VOLUME_COMPRESSOR] = {"compressor", NULL, VOLUME_VOLUME, VOLUME_COMPRESSION_LEVEL},
};

static const struct param_spec volume_params[] = {
	[VOLUME_VOLUME] = {PARAM("volume", "Volume", UNIT_PERCENT, 0, 127, 100), .per_turn = 100},
	[VOLUME_COMPRESSION_LEVEL] = {RATIO("compression_level", "Compression", 0)},
	[VOLUME_COMPRESSION_ON] = {SWITCH("compression_on", "Compressor", 0),
				   .subtypes = ONLY(VOLUME_LEVEL) | ONLY(VOLUME_REVERB)},
	[VOLUME_REVERB_LEVEL] = {RATIO("reverb_level", "Reverb level", 0)},
	[VOLUME_REVERB_INPUT] = {RATIO("reverb_input", "Reverb size", 0)},
	[VOLUME_REVERB_ON] = {SWITCH("reverb_on", "Reverb", 0),
			      .subtypes = ONLY(VOLUME_LEVEL) | ONLY(VOLUME_COMPRESSOR)},
	[VOLUME_DELAY_FB] = {RATIO("delay_fb", "Delay feedback", 0)},
	[VOLUME_DELAY_TIME] = {PARAM("delay_time", "Delay time", UNIT_DELAY_KNOB, 0, 1, 0.7)},
};

const struct type_spec volume_type = {
	.name = "Volume",
	.role = ROLE_GLOBAL,
	.color = 0xd5d5d5ff,
	SUBTYPES(volume_subtypes),
	PARAMS(volume_params),
};
