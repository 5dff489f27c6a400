/* Keeps the state safe without ever making the scene service wait for a disk.
 *
 * There are two copies. The live one, in the run-time folder, follows within moments and serves a
 * restart of this service. The durable one, in the state folder, is written when someone waits for
 * it and otherwise at a pace that spares a flash disk. */
#pragma once

#include "scene/state.h"

struct keeper;

/* `problem` is NULL once the state is on the disk. */
typedef void keeper_fn(void *data, const char *problem);

/* `pack` returns the present state, from state_pack(). */
struct keeper *keeper_create(GBytes *(*pack)(void *data), void *data);

/* Writes what is unsaved, and waits for that. */
void keeper_destroy(struct keeper *keeper);

/* The latest state if this service has run since `tactus play`; else NULL. */
struct scene *keeper_restore_live(struct tracking_cursor *cursor);

/* The durable copy, else the one before it; or NULL. A damaged one is kept aside, and told of. */
struct scene *keeper_restore_durable(struct tracking_cursor *cursor);

void keeper_changed(struct keeper *keeper);

/* Calls `done`, perhaps at once, when everything changed so far is durable, or cannot be made so.
 */
void keeper_await(struct keeper *keeper, keeper_fn *done, void *data);

/* Why the last durable write failed, or NULL. */
const char *keeper_problem(const struct keeper *keeper);
