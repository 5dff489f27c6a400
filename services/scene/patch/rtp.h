/* The XML of a patch, in memory. Any thread may call these. */
#pragma once

#include "model/scene.h"

/* `path` only names the file in messages. The scene is not connected yet. */
struct scene *rtp_read(GBytes *bytes, const char *path, GError **error);

/* The scene's source, amended where the scene differs from it; or a whole new patch if it has no
 * source. The result is UTF-8. */
GBytes *rtp_write(const struct scene *scene, GError **error);
