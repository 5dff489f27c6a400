/* The decoder of ASSET_LOOP. */
#pragma once

#include "loader/decode.h"

bool loop_decode(struct decoding *decoding, GError **error);
