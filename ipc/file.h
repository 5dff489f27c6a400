/* Whole files in and out, with errors that name the file. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Refuses anything but a regular file of at most `limit` bytes, before reading it.
 * A NUL follows the bytes. */
GBytes *file_read(const char *path, size_t limit, GError **error);

/* A file that is written under another name and takes its place only when whole. */
struct new_file {
	int fd;
	char *path;
	char *temporary;
};

bool new_file_open(struct new_file *file, const char *path, GError **error);
bool new_file_write(struct new_file *file, const void *data, size_t size, GError **error);

/* With `durable`, it returns only once the file and its name are on the disk. */
bool new_file_commit(struct new_file *file, bool durable, GError **error);

/* Always called last. Removes what was not committed. */
void new_file_finish(struct new_file *file);

/* All of the above. */
bool file_write(const char *path, const void *data, size_t size, bool durable, GError **error);

/* Removes what killed writers left in a folder that only the caller writes to. */
void new_file_sweep(const char *folder);
