/* One LADSPA plugin as a stereo effect. Everything here runs the plugin's own code. */
#pragma once

#include "audio/engine/module.h"

struct ladspa_effect;

/* `name` is a label, a full name, a number, a library's name or "library:label", and is sought in
 * LADSPA_PATH, then in the usual folders. A control is named by its port, by the start of that
 * name, or by its number among the controls from 0. */
struct ladspa_effect *ladspa_effect_open(const char *name, const char *const *controls,
					 size_t control_count, double rate, GError **error);
void ladspa_effect_close(struct ladspa_effect *effect);

/* As real-time safe as the plugin is. The signal has two channels. */
void ladspa_effect_process(struct ladspa_effect *effect, const float *values,
			   struct signal *signal);
