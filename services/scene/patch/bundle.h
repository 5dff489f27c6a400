/* What archives and patch directories share: a set of files, of which one is the patch. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define PATCH_EXTENSION ".rtp"
#define ARCHIVE_EXTENSION ".rtz"

/* In any letter case. */
bool bundle_has_extension(const char *name, const char *extension);

/* The base name without its extension. The caller frees it. */
char *bundle_stem(const char *path);

/* What file managers and the original program leave about, which we pass over. */
bool bundle_is_litter(const char *name);

/* The index of the patch among the relative `names` in the bundle at `path`, or -1: the shallowest
 * .rtp, and of several the one named like the bundle. */
int bundle_choose_patch(const GPtrArray *names, const char *path, GError **error);

/* The patch in a directory, or `path` itself if it is none. The caller frees it. */
char *bundle_patch_file(const char *path, GError **error);
