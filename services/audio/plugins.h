/* The host of an engine's plugins. A plugin runs inside the process and can take it down, so every
 * call into one is marked in a ledger in shared memory. The next process finds the mark, and
 * bypasses a plugin that has done this twice. Control thread. */
#pragma once

#include "audio/engine/plugin.h"
#include "shm/store.h"

struct plugins;

/* `on_problem`, which may be NULL, is told once of each reason for bypassing a plugin. */
struct plugins *plugins_create(void (*on_problem)(void *data, const char *problem), void *data);

/* Only after the engines that use it. */
void plugins_destroy(struct plugins *plugins);

/* Takes over the ledger of the process before, or starts one. Without it nothing is remembered. */
void plugins_claim_ledger(struct plugins *plugins, struct shm_store *store);

struct plugin_host *plugins_host(struct plugins *plugins);

/* Why a plugin that is in use is bypassed, or NULL. Valid until the engine is next updated. */
const char *plugins_problem(const struct plugins *plugins);
