/* Control messages applied to a scene. */
#pragma once

#include "model/control.h"
#include "model/scene.h"

/* Applies a ROUTE_SCENE message whole or not at all. Call scene_connect() after a batch. */
bool edit_apply(struct scene *scene, const struct control *control, GError **error);

/* Checks that a ROUTE_AUDIO message makes sense for this scene. */
bool edit_check_event(const struct scene *scene, const struct control *control, GError **error);

/* Sets what `name` stands for: a parameter, `subtype`, `color`, `filename`, or a field of a part as
 * ELEMENT[.INDEX].FIELD[.ITEM], counted from 0: `envelope.attack`, `loop.2.beats`,
 * `sequence.0.steps.15`. Numbers are clamped to their range. */
bool edit_set(struct tangible *tangible, const char *name, const struct control_arg *value,
	      bool may_name_files, GError **error);

/* Reads RRGGBBAA or RRGGBB, with or without a leading # or 0x. */
bool edit_parse_color(const char *text, uint32_t *color);
