/* Undo and redo. A step holds the tangibles that it changed, as they were before and after. Undoing
 * puts back only the values that the step changed, so that what trackers and other players have
 * done meanwhile stays. Loading a patch starts a new history. */
#pragma once

#include "model/control.h"
#include "model/scene.h"

#define HISTORY_STEPS 200

struct history;

struct history *history_create(void);
void history_destroy(struct history *history);

/* Like edit_apply(), and also for /tactus/undo and /tactus/redo, which do nothing when there is no
 * step to take. Edits with the same `gesture` are one step; 0 makes a step of its own, except that
 * a stream of like messages from UDP is one. */
bool history_apply(struct history *history, struct scene *scene, const struct control *control,
		   int64_t gesture, int64_t now_ns, GError **error);
