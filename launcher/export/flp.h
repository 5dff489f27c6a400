/* A song as an FL Studio 20 project. docs/export.md describes the format. */
#pragma once

#include "launcher/export/song.h"

#define FLP_MAX_TRACKS 125
#define FLP_MAX_PATTERNS 999
#define FLP_MAX_CHANNELS 999

/* The song must be within the limits. */
GBytes *flp_encode(const struct song *song);
