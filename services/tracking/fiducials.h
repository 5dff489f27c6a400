/* Which tangible a fiducial makes when the patch has none with its id. */
#pragma once

#include <stdint.h>

#include "ipc/settings.h"
#include "model/catalog.h"

struct fiducial_range {
	int32_t first;
	int32_t last;
	enum tangible_type type; /* TYPE_UNKNOWN makes nothing */
	int subtype;
};

/* The usual numbering, overridden by `tracking.fiducials`: an array of struct fiducial_range that
 * the caller unrefs; or NULL. */
GArray *fiducials_read(const struct settings *settings, GError **error);

struct fiducial_range fiducials_find(const GArray *ranges, int32_t id);
