#include "recorder/take_files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "ipc/clock.h"
#include "ipc/log.h"
#include "ipc/scene_codec.h"
#include "model/cue.h"
#include "model/error.h"
#include "recorder/master_file.h"
#include "scene/patch/patch.h"

#define BATCH_BLOCKS 512
#define USUAL_RATE 48000
/* No more than this is lost with the machine's power. */
#define SYNC_INTERVAL_NS (5 * NS_PER_SECOND)

struct take_files {
	const struct take *take;
	struct take_header *header;
	const struct settings *settings;
	struct master_file master;
	int events_fd;
	char *events_path;
	int64_t synced_ns;
	char *records;
	float *samples;
};

static char *path_in(const struct take *take, const char *name)
{
	return g_build_filename(take->header->folder, name, NULL);
}

static bool open_file(int *fd, const char *path, int flags, GError **error)
{
	*fd = open(path, O_WRONLY | O_CLOEXEC | flags, 0666);
	return *fd >= 0 || fail(error, "%s: cannot write: %s", path, g_strerror(errno));
}

static struct take_files *open_files(const struct take *take, const struct settings *settings,
				     int flags, GError **error)
{
	struct take_files *files = g_new0(struct take_files, 1);
	*files = (struct take_files){
		.take = take,
		.header = take->header,
		.settings = settings,
		.master = {-1, path_in(take, TAKE_MASTER_FILE), USUAL_RATE, take->channels,
			   atomic_load(&take->header->written_frames)},
		.events_fd = -1,
		.events_path = path_in(take, TAKE_EVENTS_FILE),
		.synced_ns = clock_now_ns(),
		.records = g_malloc_n(BATCH_BLOCKS, take->sound.record_size),
		.samples = g_malloc_n(BATCH_BLOCKS, take->sound.record_size),
	};
	if (!open_file(&files->events_fd, files->events_path, flags, error) ||
	    !open_file(&files->master.fd, files->master.path, flags, error))
		g_clear_pointer(&files, take_files_destroy);
	return files;
}

/* A line that is cut short would be an error to a replay, so what does not fit is taken back. */
static bool append_lines(struct take_files *files, const void *text, size_t size, GError **error)
{
	int64_t end = atomic_load(&files->header->written_event_bytes);
	if (write_at(files->events_fd, files->events_path, text, size, end, error)) {
		atomic_store(&files->header->written_event_bytes, end + (int64_t)size);
		return true;
	}
	if (ftruncate(files->events_fd, end) < 0)
		log_warning("%s: its last line may be cut short", files->events_path);
	return false;
}

static bool append_cue(struct take_files *files, int64_t frame, struct cue cue, GError **error)
{
	g_autoptr(GString) line = g_string_new(NULL);
	g_autofree char *message = cue_format(&cue);
	cue_append_line(line, frame, files->master.rate, message);
	return append_lines(files, line->str, line->len, error);
}

static bool is_file_of_take(const char *name)
{
	return g_str_equal(name, TAKE_PATCH_FILE) || g_str_equal(name, TAKE_EVENTS_FILE) ||
	       g_str_equal(name, TAKE_MASTER_FILE) ||
	       g_regex_match_simple("^patch-[0-9]+\\.rtp$", name, 0, 0);
}

static bool prepare_folder(const char *folder, GError **error)
{
	if (g_mkdir_with_parents(folder, 0777) < 0)
		return fail(error, "%s: cannot make the folder: %s", folder, g_strerror(errno));
	g_autoptr(GDir) entries = g_dir_open(folder, 0, error);
	for (const char *name; entries && (name = g_dir_read_name(entries));) {
		if (is_file_of_take(name))
			return fail(error, "%s: it has a %s already; record into another folder",
				    folder, name);
	}
	return entries != NULL;
}

static void remove_files(const struct take_files *files)
{
	g_autofree char *patch_path = path_in(files->take, TAKE_PATCH_FILE);
	unlink(patch_path);
	unlink(files->events_path);
	unlink(files->master.path);
}

static bool write_opening(struct take_files *files, GError **error)
{
	static const char comment[] =
		"# A Tactus take: `tactus render` and `tactus export` take its folder.\n";
	g_auto(GStrv) libraries = settings_list(files->settings, "library");
	bool written = master_file_set_length(&files->master, 0, error) &&
		       append_lines(files, comment, strlen(comment), error) &&
		       append_cue(files, 0, (struct cue){CUE_VERSION, {TAKE_VERSION}}, error);
	for (char **folder = libraries; written && *folder; folder++)
		written = append_cue(files, 0, (struct cue){CUE_LIBRARY, .text = *folder}, error);
	return written;
}

struct take_files *take_files_create(const struct take *take, const struct settings *settings,
				     GError **error)
{
	if (!prepare_folder(take->header->folder, error))
		return NULL;
	struct take_files *files = open_files(take, settings, O_CREAT | O_EXCL, error);
	if (files && !write_opening(files, error)) {
		remove_files(files);
		g_clear_pointer(&files, take_files_destroy);
	}
	return files;
}

struct take_files *take_files_reopen(const struct take *take, const struct settings *settings,
				     GError **error)
{
	return open_files(take, settings, 0, error);
}

/* An edit may name a file that lies beside the original patch, so that folder is a library too. */
static bool write_patch(struct take_files *files, const msgpack_object *body, GError **error)
{
	g_autofree char *name = unpack_text(body, "file");
	if (!is_file_of_take(name))
		return true;
	g_autofree char *path = path_in(files->take, name);
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	struct scene *scene = scene_unpack(body);
	bool written =
		patch_write(scene, path, files->settings, warnings, error) &&
		(!scene->folder[0] ||
		 append_cue(files, 0, (struct cue){CUE_LIBRARY, .text = scene->folder}, error));
	scene_destroy(scene);
	for (size_t i = 0; written && i < warnings->len; i++)
		log_warning("%s", (char *)warnings->pdata[i]);
	return written;
}

static bool write_entry(struct take_files *files, enum take_entry_kind kind, GBytes *entry,
			GError **error)
{
	size_t size = 0;
	const void *data = g_bytes_get_data(entry, &size);
	if (kind == TAKE_LINES)
		return append_lines(files, data, size, error);
	msgpack_unpacked body;
	bool written = !unpack_parse(&body, data, size) || write_patch(files, &body.data, error);
	msgpack_unpacked_destroy(&body);
	return written;
}

static bool drain_journal(struct take_files *files, GError **error)
{
	enum take_entry_kind kind = TAKE_LINES;
	for (size_t left = shm_ring_count(&files->take->journal); left > 0;) {
		g_autoptr(GBytes) entry = take_journal_peek(files->take, &kind);
		if (!entry)
			break;
		if (!write_entry(files, kind, entry, error))
			return false;
		take_journal_skip(files->take, entry);
		left -= MIN(left, g_bytes_get_size(entry) + 1);
	}
	return true;
}

/* Gathers the blocks that follow each other without a gap. Returns how many. */
static size_t gather_blocks(struct take_files *files, size_t count, int64_t *first_frame)
{
	const struct shm_ring *ring = &files->take->sound;
	size_t block_samples = (size_t)TAKE_BLOCK_FRAMES * files->take->channels;
	shm_ring_peek_many(ring, files->records, count);
	memcpy(first_frame, files->records, sizeof(*first_frame));
	for (size_t i = 0; i < count; i++) {
		const char *record = files->records + i * ring->record_size;
		int64_t frame = 0;
		memcpy(&frame, record, sizeof(frame));
		if (frame != *first_frame + (int64_t)i * TAKE_BLOCK_FRAMES)
			return i;
		memcpy(files->samples + i * block_samples,
		       record + offsetof(struct take_block, samples),
		       block_samples * sizeof(float));
	}
	return count;
}

static bool drain_sound(struct take_files *files, GError **error)
{
	for (size_t left = shm_ring_count(&files->take->sound); left > 0;) {
		int64_t frame = 0;
		size_t count = gather_blocks(files, MIN(left, BATCH_BLOCKS), &frame);
		size_t frames = count * TAKE_BLOCK_FRAMES;
		size_t early = MIN((size_t)MAX(-frame, 0), frames);
		if (!master_file_write(&files->master, MAX(frame, 0),
				       files->samples + early * files->take->channels,
				       frames - early, error))
			return false;
		atomic_store(&files->header->written_frames, files->master.frames);
		shm_ring_skip(&files->take->sound, count);
		left -= count;
	}
	return true;
}

static bool sync_files(struct take_files *files, GError **error)
{
	files->synced_ns = clock_now_ns();
	return (fdatasync(files->events_fd) == 0 && fdatasync(files->master.fd) == 0) ||
	       fail(error, "%s: cannot write: %s", files->header->folder, g_strerror(errno));
}

bool take_files_drain(struct take_files *files, GError **error)
{
	uint32_t rate = atomic_load(&files->header->rate);
	files->master.rate = rate ? rate : USUAL_RATE;
	bool written = drain_journal(files, error);
	written &= !rate || drain_sound(files, written ? error : NULL);
	return written &&
	       (clock_now_ns() - files->synced_ns < SYNC_INTERVAL_NS || sync_files(files, error));
}

bool take_files_complete(struct take_files *files, GError **error)
{
	if (atomic_load(&files->header->rate) == 0) {
		remove_files(files);
		return true;
	}
	/* Each step is tried whatever became of the one before, and the first error is kept. */
	bool whole = take_files_drain(files, error);
	int64_t frames = whole ? MAX(atomic_load(&files->header->frames), files->master.frames)
			       : files->master.frames;
	whole &= master_file_set_length(&files->master, frames, whole ? error : NULL);
	atomic_store(&files->header->written_frames, files->master.frames);
	whole &= append_cue(files, frames, (struct cue){CUE_END}, whole ? error : NULL);
	whole &= sync_files(files, whole ? error : NULL);
	return whole;
}

void take_files_destroy(struct take_files *files)
{
	if (files->events_fd >= 0)
		close(files->events_fd);
	if (files->master.fd >= 0)
		close(files->master.fd);
	g_free(files->samples);
	g_free(files->records);
	g_free(files->events_path);
	g_free(files->master.path);
	g_free(files);
}
