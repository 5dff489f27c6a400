/* The XML of a patch. */
#pragma once

#include "model/scene.h"

/* `path` only names the file in messages. The scene is not connected yet. */
struct scene *rtp_read(GBytes *bytes, const char *path, GError **error);
