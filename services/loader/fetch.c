#include "loader/fetch.h"

#include <string.h>

#include "ipc/asset_codec.h"
#include "ipc/client.h"
#include "ipc/file.h"
#include "ipc/topics.h"
#include "loader/fetched.h"
#include "model/error.h"

/* The first listing of a large bank has to hash it. */
#define FIRST_LISTING_TIMEOUT_MS 60000
#define LATER_LISTING_TIMEOUT_MS 3000
#define CHUNK_TIMEOUT_MS 30000

static GArray *list_files(const struct asset_request *request, GError **error)
{
	g_autoptr(GArray) remembered = fetched_recall(request);
	g_autoptr(GError) cause = NULL;
	struct reply reply;
	struct pack body;
	pack_init(&body);
	asset_request_pack(&body, request);
	bool answered = client_call(
		COMMAND_LIBRARY_LIST, &body,
		remembered ? LATER_LISTING_TIMEOUT_MS : FIRST_LISTING_TIMEOUT_MS, &reply, &cause);
	pack_finish(&body);
	if (!answered) {
		if (!remembered)
			error_set(error, "%s", cause->message);
		return g_steal_pointer(&remembered);
	}
	GArray *manifest = manifest_unpack(reply.message.body);
	reply_finish(&reply);
	if (!manifest)
		error_set(error, "the library's list is malformed");
	return manifest;
}

static bool fetch_chunk(const struct asset_request *request, const struct manifest_file *file,
			int64_t *offset, struct new_file *copy, GError **error)
{
	struct reply reply;
	struct pack body;
	pack_init(&body);
	asset_request_pack(&body, request);
	pack_text(&body, "sha256", file->sha256);
	pack_int(&body, "offset", *offset);
	bool answered = client_call(COMMAND_LIBRARY_READ, &body, CHUNK_TIMEOUT_MS, &reply, error);
	pack_finish(&body);
	if (!answered)
		return false;
	size_t size = 0;
	const void *data = unpack_bytes(reply.message.body, "data", &size);
	bool written = size ? new_file_write(copy, data, size, error)
			    : fail(error, "%s has become shorter", file->name);
	*offset += (int64_t)size;
	reply_finish(&reply);
	return written;
}

static bool fetch_file(const struct asset_request *request, const struct manifest_file *file,
		       GError **error)
{
	g_autofree char *path = fetched_content_path(file->sha256);
	if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
		return true;
	struct new_file copy;
	bool fetched = new_file_open(&copy, path, error);
	for (int64_t offset = 0; fetched && offset < file->size;)
		fetched = fetch_chunk(request, file, &offset, &copy, error);
	g_autofree char *sha256 = fetched ? manifest_hash_file(copy.temporary, error) : NULL;
	fetched = sha256 &&
		  (strcmp(sha256, file->sha256) == 0 ||
		   fail(error, "%s changed while it was fetched", file->name)) &&
		  new_file_commit(&copy, true, error);
	new_file_finish(&copy);
	return fetched;
}

static char *fetch_all(const struct settings *settings, const struct asset_request *request,
		       const GArray *manifest, GError **error)
{
	fetched_make_room(manifest, (int64_t)settings_int(settings, "loader.cache_megabytes")
					    << 20);
	for (size_t i = 0; i < manifest->len; i++) {
		if (!fetch_file(request, &g_array_index(manifest, struct manifest_file, i), error))
			return NULL;
	}
	return fetched_lay_out(request, manifest, error);
}

struct asset *fetch_and_decode(const struct settings *settings, struct shm_store *store,
			       struct locator *locator, const struct asset_request *request)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GArray) manifest = list_files(request, &error);
	if (manifest && manifest->len == 0)
		return NULL;
	g_autofree char *folder = manifest ? fetch_all(settings, request, manifest, &error) : NULL;
	if (!folder) {
		struct asset *asset = asset_create(ASSET_MISSING);
		g_ptr_array_add(
			asset->problems,
			g_strdup_printf("\"%s\" is not on this host, and fetching it failed: %s",
					request->file, error->message));
		return asset;
	}
	struct asset_request *local = asset_request_create(
		request->kind, folder, g_array_index(manifest, struct manifest_file, 0).name,
		request->options);
	struct asset *asset = asset_decode(store, locator, local);
	asset_request_destroy(local);
	return asset;
}
