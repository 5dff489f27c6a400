/* Writes a sound file that appears only when it is whole. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

struct sound_writer;

/* 32-bit float WAV; RF64 if `frames` would not fit in one. */
struct sound_writer *sound_writer_create(const char *path, uint32_t rate, int channels,
					 int64_t frames, GError **error);
bool sound_writer_write(struct sound_writer *writer, float *const *channels, size_t frames,
			GError **error);
bool sound_writer_commit(struct sound_writer *writer, GError **error);

/* Without a commit, nothing is left behind. */
void sound_writer_destroy(struct sound_writer *writer);
