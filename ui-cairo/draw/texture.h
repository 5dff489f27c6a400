/* The tile that lies over the disc: the patch's texture, or faint clouds in its colour. */
#pragma once

#include "model/scene.h"

/* A square of 2^bits pixels a side, which spans the table and repeats beyond it. */
struct texture {
	int bits;
	uint32_t *pixels;
};

/* A texture that cannot be used is warned of, and gives the clouds. */
void texture_init(struct texture *texture, const struct background *background, const char *folder);
void texture_finish(struct texture *texture);
