/* The events of one channel of an FL Studio project: a sampler, or an audio clip's source. */
#pragma once

#include "launcher/export/song.h"

void flp_channel_encode(GByteArray *out, const struct song *song, guint index);
