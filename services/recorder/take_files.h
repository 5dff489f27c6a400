/* A take's folder, filled from its rings. Every function may wait for the disk; one thread at a
 * time calls them. Nothing leaves a ring until it is written, so a failed write is tried again, and
 * a recorder that is killed loses nothing. */
#pragma once

#include "ipc/settings.h"
#include "shm/take.h"

struct take_files;

/* Makes the folder and its files, and refuses one that holds a take already. The take and the
 * settings outlive the result. */
struct take_files *take_files_create(const struct take *take, const struct settings *settings,
				     GError **error);

/* Goes on where an earlier recorder left off. */
struct take_files *take_files_reopen(const struct take *take, const struct settings *settings,
				     GError **error);

/* Writes what is waiting. */
bool take_files_drain(struct take_files *files, GError **error);

/* Drains them once more, ends both files, and returns when they are on the disk. A take that never
 * began is removed. */
bool take_files_complete(struct take_files *files, GError **error);

void take_files_destroy(struct take_files *files);
