#include "launcher/offline/stems.h"

#include <sys/resource.h>

#include "launcher/offline/sound_writer.h"
#include "model/error.h"

struct stem {
	struct stem_file file;
	struct sound_writer *writer; /* NULL for a chain that is left out */
	int64_t next_frame;
};

struct stems {
	struct performance *performance;
	int channels;
	stems_choose_fn *choose;
	void *data;
	struct chains *chains;
	GHashTable *by_id;
	GError *error;
};

static void free_stem(void *data)
{
	struct stem *stem = data;
	g_clear_pointer(&stem->writer, sound_writer_destroy);
	g_free(stem->file.path);
	g_free(stem);
}

static struct stem *open_stem(struct stems *stems, const struct chain *chain)
{
	struct stem *stem = g_new0(struct stem, 1);
	stem->file = stems->choose(stems->data, chain);
	stem->next_frame = stem->file.start;
	if (stem->file.path)
		stem->writer = sound_writer_create(
			stem->file.path, performance_config(stems->performance)->rate,
			stems->channels, stem->file.end - stem->file.start, &stems->error);
	g_hash_table_insert(stems->by_id, GINT_TO_POINTER(chain->id), stem);
	return stem;
}

static bool pad(struct stem *stem, int64_t frame, GError **error)
{
	size_t count = (size_t)MAX(frame - stem->next_frame, 0);
	stem->next_frame += (int64_t)count;
	return sound_writer_write(stem->writer, NULL, count, error);
}

static void write_block(struct stems *stems, struct stem *stem, const struct signal *heard,
			int64_t frame)
{
	struct signal signal = *heard;
	int64_t from = MAX(frame, stem->next_frame);
	int64_t to = MIN(frame + BLOCK_FRAMES, stem->file.end);
	if (from >= to || !pad(stem, from, &stems->error))
		return;
	for (size_t i = 0; stems->channels == 1 && i < BLOCK_FRAMES; i++)
		signal.samples[0][i] = 0.5F * (signal.samples[0][i] + signal.samples[1][i]);
	float *channels[] = {&signal.samples[0][from - frame], &signal.samples[1][from - frame]};
	sound_writer_write(stem->writer, channels, (size_t)(to - from), &stems->error);
	stem->next_frame = to;
}

static void before_block(void *data, const struct tapped_block *tapped)
{
	chains_before_block(((struct stems *)data)->chains, tapped);
}

static void after_block(void *data, const struct tapped_block *tapped)
{
	struct stems *stems = data;
	const GPtrArray *chains = chains_after_block(stems->chains, tapped);
	int64_t frame = performance_frame_of(stems->performance, tapped->block->frame);
	for (size_t i = 0; !stems->error && i < chains->len; i++) {
		const struct chain *chain = chains->pdata[i];
		struct stem *stem = g_hash_table_lookup(stems->by_id, GINT_TO_POINTER(chain->id));
		if (!stem && chain->open)
			stem = open_stem(stems, chain);
		if (stem && stem->writer && chain->signal.channels)
			write_block(stems, stem, &chain->signal, frame);
	}
}

/* A patch may have more chains than the usual 1,024 descriptors. */
static void allow_many_files(void)
{
	struct rlimit limit;
	if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

struct stems *stems_create(struct performance *performance, int channels, stems_choose_fn *choose,
			   void *data)
{
	struct stems *stems = g_new0(struct stems, 1);
	*stems = (struct stems){performance, channels, choose, data};
	stems->chains = chains_create(performance);
	stems->by_id = g_hash_table_new_full(NULL, NULL, NULL, free_stem);
	performance_set_tap(performance,
			    &(struct engine_tap){stems, before_block, NULL, after_block});
	allow_many_files();
	return stems;
}

bool stems_check(const struct stems *stems, GError **error)
{
	return !stems->error || fail(error, "%s", stems->error->message);
}

bool stems_commit(struct stems *stems, GError **error)
{
	g_autoptr(GList) all = g_hash_table_get_values(stems->by_id);
	bool written = stems_check(stems, error);
	for (GList *item = all; written && item; item = item->next) {
		struct stem *stem = item->data;
		written = !stem->writer || (pad(stem, stem->file.end, error) &&
					    sound_writer_close(stem->writer, error));
	}
	for (GList *item = all; written && item; item = item->next) {
		struct stem *stem = item->data;
		written = !stem->writer || sound_writer_commit(stem->writer, error);
	}
	return written;
}

void stems_destroy(struct stems *stems)
{
	if (!stems)
		return;
	g_hash_table_unref(stems->by_id);
	chains_destroy(stems->chains);
	g_clear_error(&stems->error);
	g_free(stems);
}
