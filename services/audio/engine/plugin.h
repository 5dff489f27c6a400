/* Effects that are not the engine's own. Loading one is I/O, so an engine is given a host for it.
 */
#pragma once

#include "audio/engine/module.h"

struct plugin {
	/* Audio thread. `values` are for the controls that it was opened with. */
	void (*process)(struct plugin *plugin, const float *values, struct signal *signal);
	/* Control thread. */
	void (*close)(struct plugin *plugin);
};

struct plugin_host {
	/* Control thread. One that cannot be run passes its input on, and the host says why. */
	struct plugin *(*open)(struct plugin_host *host, const char *name,
			       const char *const *controls, size_t control_count, double rate);
};
