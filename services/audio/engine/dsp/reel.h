/* Reads a looped sample at any speed. For the files in modules/. */
#pragma once

#include "audio/engine/dsp/buffer.h"
#include "shm/sample.h"

#define reel_read ISA_NAME(reel_read)

/* Real-time safe. One block from `position`, 0 up to the sample's length, going `step` of its
 * frames for each of ours and wrapping at its end. The guard frames must repeat the other end. */
void reel_read(const struct sample *sample, double position, double step, struct signal *out);
