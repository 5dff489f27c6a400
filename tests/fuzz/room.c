#include <ftw.h>
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"

#define SEPARATOR "\n--\n"
#define BANK_TEXT "<region> sample=" TONE_FILE
#define TONE_FRAMES 600
#define OPEN_FOLDERS 16

static void write_tone(const struct fuzz_room *room)
{
	g_autofree char *path = g_build_filename(room->folder, TONE_FILE, NULL);
	SF_INFO info = {
		.samplerate = 44100, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
	SNDFILE *file = sf_open(path, SFM_WRITE, &info);
	g_assert_nonnull(file);
	float samples[TONE_FRAMES];
	for (int i = 0; i < TONE_FRAMES; i++)
		samples[i] = 0.5F * sinf(0.1F * (float)i);
	sf_writef_float(file, samples, TONE_FRAMES);
	sf_close(file);
}

static struct asset *decode_stand_in(const struct fuzz_room *room, enum asset_kind kind)
{
	const char *file = kind == ASSET_BANK ? BANK_FILE : TONE_FILE;
	struct asset_request *request = asset_request_create(kind, room->folder, file, "");
	struct asset *asset = asset_decode(room->store, room->locator, request);
	asset_request_destroy(request);
	g_assert_cmpint(asset->state, ==, ASSET_READY);
	return asset;
}

struct fuzz_room *fuzz_room_create(void)
{
	static const char *const variables[] = {"XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_DATA_DIRS",
						"XDG_RUNTIME_DIR", "XDG_STATE_HOME"};
	struct fuzz_room *room = g_new0(struct fuzz_room, 1);
	room->folder = g_dir_make_tmp("tactus-fuzz-XXXXXX", NULL);
	g_assert_nonnull(room->folder);
	for (size_t i = 0; i < G_N_ELEMENTS(variables); i++)
		g_setenv(variables[i], room->folder, true);
	g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
	room->settings = settings_create();
	room->locator = locator_create(room->settings);
	room->store = shm_store_create_private();
	write_tone(room);
	g_autoptr(GBytes) bank = g_bytes_new_static(BANK_TEXT, strlen(BANK_TEXT));
	g_free(fuzz_room_write(room, BANK_FILE, bank));
	for (int kind = 0; kind < ASSET_KIND_COUNT; kind++)
		room->stand_ins[kind] = decode_stand_in(room, (enum asset_kind)kind);
	return room;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	return remove(path);
}

void fuzz_room_destroy(struct fuzz_room *room)
{
	for (int kind = 0; kind < ASSET_KIND_COUNT; kind++)
		asset_destroy(room->stand_ins[kind]);
	shm_store_destroy(room->store);
	locator_destroy(room->locator);
	settings_destroy(room->settings);
	nftw(room->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
	g_free(room->folder);
	g_free(room);
}

char *fuzz_room_write(const struct fuzz_room *room, const char *name, GBytes *contents)
{
	char *path = g_build_filename(room->folder, name, NULL);
	size_t size = 0;
	const char *data = g_bytes_get_data(contents, &size);
	(void)remove(path);
	g_assert_true(g_file_set_contents_full(path, size ? data : "", (gssize)size,
					       G_FILE_SET_CONTENTS_NONE, 0600, NULL));
	return path;
}

GPtrArray *fuzz_split(GBytes *input)
{
	GPtrArray *parts = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
	size_t size = 0;
	const char *data = g_bytes_get_data(input, &size);
	for (size_t start = 0; start < size;) {
		const char *end = memmem(data + start, size - start, SEPARATOR, strlen(SEPARATOR));
		size_t length = end ? (size_t)(end - data) - start : size - start;
		g_ptr_array_add(parts, g_bytes_new(data + start, length));
		start += length + strlen(SEPARATOR);
	}
	return parts;
}
