/* The two ways to save. Each takes the parcels along, renames in the scene those that it must, and
 * only then writes the patch. */
#pragma once

#include "scene/patch/cargo.h"

struct saving {
	struct scene *scene; /* a copy, for this alone */
	const char *path;
	char *name; /* of the file, fit to name a folder */
	const struct settings *settings;
	GPtrArray *parcels;
	GPtrArray *warnings;
};

bool saving_write_archive(const struct saving *saving, GError **error);
bool saving_write_plain(const struct saving *saving, GError **error);

/* The scene's XML, if it is within the reader's limit. */
GBytes *saving_format(const struct saving *saving, GError **error);
