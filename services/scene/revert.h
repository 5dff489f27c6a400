/* Carries the differences between two copies of a tangible over to a third. */
#pragma once

#include "model/scene.h"

/* Whether anything that a patch would save differs. NULL is a tangible that does not exist. */
bool revert_differs(const struct tangible *from, const struct tangible *to);

/* Gives `tangible` the value of `to` wherever that is not the value of `from`. All three are of one
 * type. Returns whether there was such a value. */
bool revert_tangible(struct tangible *tangible, const struct tangible *from,
		     const struct tangible *to);

/* The same for the scene's tangible `id`, which it also makes or removes. */
void revert_in_scene(struct scene *scene, int32_t id, const struct tangible *from,
		     const struct tangible *to);
