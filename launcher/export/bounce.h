/* Makes the audio files of a song, with the engine that played it. */
#pragma once

#include "launcher/export/song.h"

/* Writes each channel's file into `folder`, and measures the releases. The workbench's scene is
 * used up. */
bool bounce_song(struct song *song, const struct piece *piece, const char *folder,
		 struct progress *progress, GError **error);
