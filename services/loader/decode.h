/* From a request to an asset. This is where users' files are parsed, so the loader runs it in a
 * worker process; the offline commands run it themselves. */
#pragma once

#include "ipc/locate.h"
#include "model/asset.h"
#include "shm/store.h"

#define ASSET_SEGMENT_PREFIX "asset-"

/* What a decoder works with. It adds its segments, and any warnings, to `asset`. */
struct decoding {
	struct shm_store *store;
	struct locator *locator;
	const struct asset_request *request;
	struct asset *asset; /* its `path` is the file to read */
};

/* Only finds the file: the asset is ASSET_MISSING, or ASSET_LOADING with its path. */
struct asset *asset_locate(struct locator *locator, const struct asset_request *request);

/* The same, and for a bank also reads what it says, to find its problems. No sound is decoded. */
struct asset *asset_survey(struct locator *locator, const struct asset_request *request);

struct asset *asset_decode(struct shm_store *store, struct locator *locator,
			   const struct asset_request *request);

/* The name of the segment that holds this version of a file, decoded in this way. So the same file
 * is shared, also across a restart of the loader. The caller frees it. */
char *decoding_segment_name(const char *path, const char *variant);

/* If that segment exists, adds it to the asset and returns true. */
bool decoding_reuse(struct decoding *decoding, const char *name, const struct shm_format *format);

/* Names a new segment and adds it to the asset. Takes the reference. */
bool decoding_publish(struct decoding *decoding, const char *name, struct shm_segment *segment,
		      GError **error);
