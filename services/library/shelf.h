/* The files that have been listed for other hosts. Its calls block, and come from one thread at a
 * time. */
#pragma once

#include "ipc/pack.h"
#include "ipc/settings.h"
#include "model/asset.h"

struct shelf;

struct shelf *shelf_create(const struct settings *settings);
void shelf_destroy(struct shelf *shelf);

/* Packs the manifest of a request, which is empty if its file is not found. */
bool shelf_list(struct shelf *shelf, const struct asset_request *request, struct pack *reply,
		GError **error);

/* Packs a chunk of a file that has been listed for this very request. */
bool shelf_read(struct shelf *shelf, const struct asset_request *request, const char *sha256,
		int64_t offset, struct pack *reply, GError **error);
