#include "loader/decode.h"

#include <sys/stat.h>

#include "loader/bank/bank_file.h"
#include "loader/loop.h"
#include "loader/sound_file.h"
#include "model/error.h"

char *decoding_segment_name(const char *path, const char *variant)
{
	struct stat status = {0};
	stat(path, &status);
	g_autofree char *identity = g_strdup_printf(
		"%s\n%s\n%jd %ju %jd.%09ld", path, variant, (intmax_t)status.st_size,
		(uintmax_t)status.st_ino, (intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
	g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity, -1);
	return g_strdup_printf(ASSET_SEGMENT_PREFIX "%.24s", hash);
}

bool decoding_reuse(struct decoding *decoding, const char *name, const struct shm_format *format)
{
	struct shm_segment *segment = NULL;
	if (shm_store_open(decoding->store, name, format, SHM_READ, &segment) < 0)
		return false;
	shm_segment_unref(segment);
	g_ptr_array_add(decoding->asset->segments, g_strdup(name));
	return true;
}

bool decoding_publish(struct decoding *decoding, const char *name, struct shm_segment *segment,
		      GError **error)
{
	int result = shm_store_publish(decoding->store, segment, name);
	shm_segment_unref(segment);
	if (result < 0)
		return fail(error, SHM_NO_ROOM ": %s", g_strerror(-result));
	g_ptr_array_add(decoding->asset->segments, g_strdup(name));
	return true;
}

static const struct {
	const char *noun;
	bool (*decode)(struct decoding *decoding, GError **error);
	/* These may be NULL. The second is asked when no file has the name. */
	bool (*survey)(struct decoding *decoding, GError **error);
	char *(*stand_in)(struct locator *locator, const char *folder, const char *name,
			  GPtrArray *problems);
} kinds[ASSET_KIND_COUNT] = {
	[ASSET_BANK] = {"bank", bank_file_decode, bank_file_survey, bank_file_stand_in},
	[ASSET_LOOP] = {"sample", loop_decode},
};

struct asset *asset_locate(struct locator *locator, const struct asset_request *request)
{
	bool ambiguous = false;
	char *path = locator_choose(locator, request->folder, request->file, &ambiguous);
	struct asset *asset = asset_create(ASSET_MISSING);
	if (!path && kinds[request->kind].stand_in)
		path = kinds[request->kind].stand_in(locator, request->folder, request->file,
						     asset->problems);
	if (path) {
		asset->state = ASSET_LOADING;
		g_free(asset->path);
		asset->path = path;
	} else {
		g_ptr_array_add(asset->problems,
				g_strdup_printf("%s \"%s\" not found beside the patch; add its "
						"folder with --library",
						kinds[request->kind].noun, request->file));
	}
	if (ambiguous)
		g_ptr_array_add(
			asset->problems,
			g_strdup_printf(
				"%s \"%s\" is ambiguous: several files have that name; using %s",
				kinds[request->kind].noun, request->file, path));
	return asset;
}

static struct asset *read_asset(struct shm_store *store, struct locator *locator,
				const struct asset_request *request,
				bool (*read)(struct decoding *decoding, GError **error),
				enum asset_state on_success)
{
	struct asset *asset = asset_locate(locator, request);
	if (asset->state == ASSET_MISSING || !read)
		return asset;
	g_autoptr(GError) error = NULL;
	struct decoding decoding = {store, locator, request, asset};
	asset->state = read(&decoding, &error) ? on_success : ASSET_FAILED;
	if (asset->state == ASSET_READY && request->kind == ASSET_LOOP &&
	    sound_file_is_cut_short(asset->path))
		g_ptr_array_add(
			asset->problems,
			g_strdup_printf(
				"sample \"%s\" is damaged or cut short; playing what is left",
				request->file));
	if (asset->state == ASSET_FAILED) {
		g_ptr_array_set_size(asset->segments, 0);
		g_ptr_array_add(asset->problems, g_strdup_printf("%s \"%s\" cannot be played: %s",
								 kinds[request->kind].noun,
								 request->file, error->message));
	}
	return asset;
}

struct asset *asset_survey(struct locator *locator, const struct asset_request *request)
{
	return read_asset(NULL, locator, request, kinds[request->kind].survey, ASSET_LOADING);
}

struct asset *asset_decode(struct shm_store *store, struct locator *locator,
			   const struct asset_request *request)
{
	return read_asset(store, locator, request, kinds[request->kind].decode, ASSET_READY);
}
