/* Reactable patch files: .rtp, .rtz and patch directories. docs/patch-files.md has the rules.
 * Any thread may call these; they wait for the disk. */
#pragma once

#include "ipc/settings.h"
#include "model/scene.h"

#define PATCH_MAX_BYTES ((size_t)128 << 20)

/* Returns a connected scene, whose `warnings` hold whatever was odd about the file. */
struct scene *patch_read(const char *path, GError **error);

/* Whether `path` ends in .rtp or .rtz, as one that is to be written must. */
bool patch_check_name(const char *path, GError **error);

/* Saves atomically, in the format that the name says. An archive gets every file that the scene
 * names; beside an .rtp go copies of those that it would not find from there. `settings` names the
 * libraries. Owned texts about what was left out or renamed are added to `warnings`. */
bool patch_write(const struct scene *scene, const char *path, const struct settings *settings,
		 GPtrArray *warnings, GError **error);
