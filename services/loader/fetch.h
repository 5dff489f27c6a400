/* Fetches from the scene's host what this one lacks, into a cache that is keyed by content. It
 * blocks, and so runs in the worker. */
#pragma once

#include "loader/decode.h"

/* Like asset_decode(), for a request whose file is not on this host. NULL if the scene's host lacks
 * it too. While that host is out of reach, the last version that was fetched serves. */
struct asset *fetch_and_decode(const struct settings *settings, struct shm_store *store,
			       struct locator *locator, const struct asset_request *request);
