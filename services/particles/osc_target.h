/* An outside address to which control messages go as OSC over UDP. Nothing here blocks: its name is
 * looked up on another thread, again now and then, and messages are dropped until it is known. */
#pragma once

#include "model/control.h"

struct osc_target;

/* NULL for an empty `host`. All that follow take NULL, and then do nothing. */
struct osc_target *osc_target_create(const char *host, int port);
void osc_target_destroy(struct osc_target *target);

void osc_target_send(struct osc_target *target, const struct control *control);

/* Why messages are not going out, or NULL. */
const char *osc_target_problem(const struct osc_target *target);
