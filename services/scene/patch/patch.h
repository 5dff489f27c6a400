/* Reactable patch files. Any thread may call these. */
#pragma once

#include "model/scene.h"

#define PATCH_MAX_BYTES ((size_t)128 << 20)

/* Returns a connected scene, whose `warnings` hold whatever was odd about the file. */
struct scene *patch_read(const char *path, GError **error);
