/* The patching rules: connections follow from positions and hardlinks. */
#pragma once

#include "model/scene.h"

/* Brings `connections` and `link_warnings` up to date, if anything has made them stale. The audio
 * connections never form a cycle. */
void scene_connect(struct scene *scene);

/* Whether the roles allow a link; `to` is NULL for the Output. */
bool connect_allows(const struct tangible *from, const struct tangible *to);

/* Whether audio flows from one tangible to another, directly or through others. */
bool connect_reaches(const struct scene *scene, int32_t from, int32_t to);

/* The index of the first connection from `id`; any others follow it. */
size_t connect_first_from(const struct scene *scene, int32_t id);
