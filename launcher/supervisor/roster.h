/* The services that make up a table. */
#pragma once

#include "ipc/settings.h"

struct service_spec {
	const char *name; /* its program is tactus-NAME */
	/* Without a heartbeat for this long, it is taken for frozen and replaced. */
	int patience_ms;
	const char *switch_key; /* a setting that must be on for it to run, or NULL */
	/* It runs only while the status of some service lists it under "needs". */
	bool on_demand;
	/* For a standby: the service whose program it runs, and whose place it takes when that
	 * ends. */
	const char *stands_by_for;
	bool optional; /* the table plays on even if it cannot start at all */
};

/* In the order of starting; they stop in reverse. */
extern const struct service_spec roster[];
extern const size_t roster_size;
