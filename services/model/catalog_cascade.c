#include "model/catalog_entry.h"

static const struct subtype_spec subtypes[] = {
	{"cascade", NULL, CASCADE_MIDIFREQ, CASCADE_AMP},
};

/* From CASCADE_FIRST_CTRL on, the names and ranges are those of /ctrl. */
static const struct param_spec params[] = {
	[CASCADE_MIDIFREQ] = {PARAM("midifreq", "Pitch", UNIT_MIDI_NOTE, 60, 120, 98),
			      .per_turn = 24},
	[CASCADE_AMP] = {AMP(1)},
	[CASCADE_K_HOME] = {PARAM("k_home", "Spring", UNIT_FACTOR, 0.5, 6, 2.5)},
	[CASCADE_K_GESTURE] = {PARAM("k_gesture", "Push", UNIT_FACTOR, 0, 10, 5)},
	[CASCADE_SIGMA] = {PARAM("sigma", "Reach", UNIT_RATIO, 0.01, 0.5, 0.15),
			   .curve = CURVE_EXPONENTIAL},
	[CASCADE_K_DRAG] = {PARAM("k_drag", "Drag", UNIT_FACTOR, 0.5, 3, 1.2)},
	[CASCADE_RESTITUTION] = {PARAM("restitution", "Bounce", UNIT_RATIO, 0.2, 0.85, 0.6)},
	[CASCADE_HIT_THRESHOLD] = {PARAM("hit_threshold", "Threshold", UNIT_RATIO, 0.08, 0.2, 0.1)},
	[CASCADE_HIT_COOLDOWN_MS] = {PARAM("hit_cooldown_ms", "Cooldown", UNIT_MILLISECONDS, 30,
					   120, 60)},
};

const struct type_spec cascade_type = {
	.name = "Cascade",
	.role = ROLE_GENERATOR,
	.color = 0xe8b33cff,
	SUBTYPES(subtypes),
	PARAMS(params),
};
