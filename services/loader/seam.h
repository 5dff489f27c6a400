/* Makes a sample fit to be played round and round. */
#pragma once

#include "shm/sample.h"

/* Mends a jump from its end to its start, if it has one, and fills the guard frames with the other
 * end. A loop that already joins is not changed. */
void seam_close(struct sample *sample);
