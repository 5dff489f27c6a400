/* Puts an FL Studio project and its audio files on the disk: all of them, or none. */
#pragma once

#include "launcher/export/song.h"

/* The audio files go beside `path`, or with `zipped` into it. */
bool project_write(struct song *song, const struct piece *piece, const char *path, bool zipped,
		   struct progress *progress, GError **error);
