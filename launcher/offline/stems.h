/* Writes the chains of a performance to sound files of their own while it is pulled. */
#pragma once

#include "launcher/offline/chains.h"
#include "launcher/offline/performance.h"

/* The frames from `start` up to `end` of the performance; `start` may be negative. */
struct stem_file {
	char *path; /* the stems free it; NULL leaves the chain out */
	int64_t start;
	int64_t end;
};

/* Asked once for each chain, when it first reaches the Output. */
typedef struct stem_file stems_choose_fn(void *data, const struct chain *chain);

struct stems;

/* Taps the performance. `channels` is 1 or 2. */
struct stems *stems_create(struct performance *performance, int channels, stems_choose_fn *choose,
			   void *data);

/* Fails once a file could not be written. */
bool stems_check(const struct stems *stems, GError **error);

/* Completes the files, and then gives them their names. */
bool stems_commit(struct stems *stems, GError **error);

/* Without a commit, nothing is left behind. */
void stems_destroy(struct stems *stems);
