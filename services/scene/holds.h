/* Mutes that last while a finger holds a line. Each is a lease that its display must renew, so that
 * a display which dies mid-hold leaves nothing silent. They are not steps to undo. */
#pragma once

#include "model/control.h"
#include "model/scene.h"

struct holds;

struct holds *holds_create(void);
void holds_destroy(struct holds *holds);

/* Takes a /tactus/mute: 1 begins or renews a hold, and 0 ends it. */
bool holds_apply(struct holds *holds, struct scene *scene, const struct control *control,
		 int64_t until_ns, GError **error);

/* Someone has muted or unmuted it for good. */
void holds_forget(struct holds *holds, int32_t id);

/* Unmutes what has not been renewed in time. */
void holds_expire(struct holds *holds, struct scene *scene, int64_t now_ns);
