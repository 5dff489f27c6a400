#include "shm/take.h"

#include <errno.h>
#include <string.h>

#define JOURNAL_BYTES ((size_t)8 << 20)
#define SECTION_ALIGNMENT 64

static const struct shm_format take_format = {.magic = 0x5454414b, .version = 1};

struct entry_head {
	uint32_t kind;
	uint32_t size;
};

struct layout {
	size_t block_bytes;
	size_t blocks;
	size_t journal_at;
	size_t sound_at;
	size_t size;
};

/* At 48 kHz the ring holds 21 seconds of stereo, and 10 of more channels. */
static struct layout layout_of(uint32_t channels)
{
	struct layout layout = {
		.block_bytes = offsetof(struct take_block, samples) +
			       sizeof(float) * TAKE_BLOCK_FRAMES * channels,
		.blocks = channels <= 2 ? 16384 : 8192,
		.journal_at =
			(sizeof(struct take_header) / SECTION_ALIGNMENT + 1) * SECTION_ALIGNMENT,
	};
	layout.sound_at = layout.journal_at + shm_ring_size(1, JOURNAL_BYTES);
	layout.size = layout.sound_at + shm_ring_size(layout.block_bytes, layout.blocks);
	return layout;
}

static void attach(struct take *take)
{
	struct layout layout = layout_of(take->channels);
	char *data = take->segment->data;
	take->header = take->segment->data;
	shm_ring_attach(&take->journal, data + layout.journal_at, 1, JOURNAL_BYTES);
	shm_ring_attach(&take->sound, data + layout.sound_at, layout.block_bytes, layout.blocks);
}

int take_create(struct take *take, struct shm_store *store, const char *folder, int channels)
{
	*take = (struct take){.channels = (uint32_t)channels};
	if (strlen(folder) >= PATH_MAX)
		return -ENAMETOOLONG;
	int result = shm_store_allocate(store, &take_format, layout_of(take->channels).size,
					&take->segment);
	if (result < 0)
		return result;
	attach(take);
	g_strlcpy(take->header->folder, folder, PATH_MAX);
	take->header->channels = take->channels;
	return 0;
}

int take_open(struct take *take, struct shm_store *store)
{
	*take = (struct take){0};
	int result = shm_store_open(store, TAKE_SEGMENT, &take_format, SHM_WRITE, &take->segment);
	if (result < 0)
		return result;
	const struct take_header *header = take->segment->data;
	take->channels = take->segment->size >= sizeof(*header) ? header->channels : 0;
	if (take->channels < 1 || take->channels > TAKE_MAX_CHANNELS ||
	    take->segment->size != layout_of(take->channels).size ||
	    !memchr(header->folder, 0, PATH_MAX)) {
		take_close(take);
		return -EPROTO;
	}
	attach(take);
	return 0;
}

void take_close(struct take *take)
{
	g_clear_pointer(&take->segment, shm_segment_unref);
	*take = (struct take){0};
}

bool take_journal_write(const struct take *take, enum take_entry_kind kind, const void *body,
			size_t size)
{
	struct entry_head head = {kind, (uint32_t)size};
	g_autofree char *entry = g_malloc(sizeof(head) + size);
	memcpy(entry, &head, sizeof(head));
	memcpy(entry + sizeof(head), body, size);
	if (shm_ring_push_many(&take->journal, entry, sizeof(head) + size) == 0)
		return true;
	atomic_fetch_add(&take->header->lost_entries, 1);
	return false;
}

GBytes *take_journal_peek(const struct take *take, enum take_entry_kind *kind)
{
	struct entry_head head;
	size_t waiting = shm_ring_count(&take->journal);
	if (waiting < sizeof(head))
		return NULL;
	shm_ring_peek_many(&take->journal, &head, sizeof(head));
	size_t size = MIN(sizeof(head) + head.size, waiting);
	char *entry = g_malloc(size);
	shm_ring_peek_many(&take->journal, entry, size);
	*kind = head.kind;
	return g_bytes_new_with_free_func(entry + sizeof(head), size - sizeof(head), g_free, entry);
}

void take_journal_skip(const struct take *take, GBytes *entry)
{
	shm_ring_skip(&take->journal, sizeof(struct entry_head) + g_bytes_get_size(entry));
}
