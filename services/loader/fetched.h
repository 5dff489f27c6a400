/* The cache of fetched files, in the cache folder under fetched-1/:
 *
 *	content/SHA256   each file once, whatever its names
 *	trees/HASH/      an asset's files under their own names, as hard links
 *	lists/HASH       the manifest that a request last had
 */
#pragma once

#include "ipc/manifest.h"
#include "model/asset.h"

/* The caller frees it. */
char *fetched_content_path(const char *sha256);

/* Removes the oldest content, sparing the manifest's, until the rest and the manifest fit. */
void fetched_make_room(const GArray *manifest, int64_t limit_bytes);

/* Once all its content is there: returns the folder in which the manifest's names hold, which the
 * caller frees, and remembers the manifest for the request. */
char *fetched_lay_out(const struct asset_request *request, const GArray *manifest, GError **error);

/* NULL if nothing has been fetched for it. */
GArray *fetched_recall(const struct asset_request *request);
