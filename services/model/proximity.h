/* Where each tangible's automatic link leads. The answers are kept in the scene with the positions
 * they came from, so a move costs one pass, and a search only for those that it can affect. */
#pragma once

#include "model/scene.h"

#define CENTRE (-1)
#define NOWHERE (-2)

/* Brings `neighbours` up to date, whatever has changed since the last call. */
void proximity_update(struct scene *scene);

/* An index into the scene's tangibles, CENTRE or NOWHERE. */
int proximity_target(const struct scene *scene, size_t index);
