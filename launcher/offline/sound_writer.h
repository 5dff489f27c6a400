/* Writes a sound file that appears only when it is whole. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

struct sound_writer;

/* The extension, without its dot, of the format that `path` asks for; "wav" if it has none, and
 * NULL for one that cannot be written. */
const char *sound_writer_extension(const char *path);

/* By the extension: 32-bit float WAV (RF64 if `frames` would not fit in one), 24-bit FLAC or Ogg
 * Vorbis. */
struct sound_writer *sound_writer_create(const char *path, uint32_t rate, int channels,
					 int64_t frames, GError **error);

/* NULL `channels` writes silence. */
bool sound_writer_write(struct sound_writer *writer, float *const *channels, size_t frames,
			GError **error);

/* Does all that a full disk could fail, so that several files can be committed together. */
bool sound_writer_close(struct sound_writer *writer, GError **error);

/* Closes it if need be, and gives it its name. */
bool sound_writer_commit(struct sound_writer *writer, GError **error);

/* Without a commit, nothing is left behind. */
void sound_writer_destroy(struct sound_writer *writer);
