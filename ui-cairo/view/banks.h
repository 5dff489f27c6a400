/* The tables of the bank whose panel is open, read from the loader's shared memory. */
#pragma once

#include "model/asset.h"
#include "shm/bank.h"

struct banks;

struct banks *banks_create(void);
void banks_destroy(struct banks *banks);

/* Reads this store, which outlives it, in place of the running table's. */
void banks_use_store(struct banks *banks, struct shm_store *store);

/* Valid until the next call; NULL if it cannot be had. `asset` may be NULL. While another program
 * of the same file is loading, the last one is given, so that a list does not blink. */
const struct bank *banks_view(struct banks *banks, const char *file, const struct asset *asset);
