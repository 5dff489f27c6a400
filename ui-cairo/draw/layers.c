#include "ui-cairo/draw/layers.h"

// clang-format off
const struct layer *const layers[] = {
	&beat_layer,
	&glow_layer,
	&particle_layer,
	&line_layer,
	&centre_layer,
	&dock_layer,
	&object_layer,
	&caption_layer,
	&panel_layer,
	&recording_layer,
	&notice_layer,
	&finger_layer,
	NULL,
};
// clang-format on
