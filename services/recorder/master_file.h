/* The WAV of a take: 32-bit floats, written where they belong and never buffered. Its header is
 * right after every write, so a killed writer leaves a whole file, which a successor goes on with;
 * and it turns into RF64 when it passes 4 GB. libsndfile can do either, but not both. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

struct master_file {
	int fd;
	char *path;
	uint32_t rate;
	uint32_t channels;
	int64_t frames;
};

/* Frames that are skipped are silent. */
bool master_file_write(struct master_file *file, int64_t frame, const float *samples, size_t frames,
		       GError **error);

/* Cuts or extends it to `frames`, and writes the header. */
bool master_file_set_length(struct master_file *file, int64_t frames, GError **error);

/* Writes all of it at an offset, or fails with a message that names `path`. */
bool write_at(int fd, const char *path, const void *data, size_t size, int64_t offset,
	      GError **error);
