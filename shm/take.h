/* A take on its way from audio to the recorder: a ring of sound, a journal, and how far each side
 * has come. The recorder makes the segment, and it exists only while a take does. It outlives both
 * processes, so either may be restarted. Audio never waits: what finds no room is counted as lost.
 */
#pragma once

#include <limits.h>
#include <stdatomic.h>

#include "shm/ring.h"
#include "shm/store.h"

#define TAKE_SEGMENT "take"
#define TAKE_BLOCK_FRAMES 64
#define TAKE_MAX_CHANNELS 16

enum take_ending {
	TAKE_GOES_ON,
	TAKE_STOPPED,
	TAKE_RATE_CHANGED,
	TAKE_PATCH_TOO_LARGE,
};

struct take_header {
	/* Fixed before the segment is published. */
	char folder[PATH_MAX];
	uint32_t channels;

	/* Audio's. */
	_Atomic uint32_t rate; /* 0 until the take has begun */
	_Atomic int64_t frames; /* made so far, lost ones included */
	_Atomic int64_t frames_time_ns; /* when the last of them was made */
	_Atomic uint32_t patches;
	_Atomic int64_t lost_frames;
	_Atomic int64_t lost_entries;
	_Atomic uint32_t ending; /* once set, nothing more is put into the rings */

	/* The recorder's. */
	atomic_bool stopping;
	_Atomic int64_t written_frames;
	_Atomic int64_t written_event_bytes;
};

/* A record of the sound ring; only the samples of the take's channels travel. */
struct take_block {
	int64_t frame; /* of the take; the part before frame 0 is not meant to be kept */
	float samples[TAKE_BLOCK_FRAMES * TAKE_MAX_CHANNELS]; /* interleaved */
};

enum take_entry_kind {
	TAKE_LINES, /* text for the events file */
	TAKE_PATCH, /* a packed scene, with the name of its file under "file" */
};

/* One process's view of the segment. */
struct take {
	struct shm_segment *segment;
	struct take_header *header;
	uint32_t channels; /* checked, unlike the header's */
	struct shm_ring sound;
	struct shm_ring journal; /* of bytes */
};

/* Both return 0 or a negative errno. A take that is made is not published yet. */
int take_create(struct take *take, struct shm_store *store, const char *folder, int channels);
int take_open(struct take *take, struct shm_store *store);

/* Leaves it zeroed, and accepts it so. */
void take_close(struct take *take);

/* Audio's control thread. An entry arrives whole or, if this returns false, not at all. */
bool take_journal_write(const struct take *take, enum take_entry_kind kind, const void *body,
			size_t size);

/* The recorder. A copy of the first entry, or NULL. It stays until take_journal_skip(). */
GBytes *take_journal_peek(const struct take *take, enum take_entry_kind *kind);
void take_journal_skip(const struct take *take, GBytes *entry);
