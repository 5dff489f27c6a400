#include "launcher/offline/sound_writer.h"

#include <sndfile.h>

#include "ipc/file.h"
#include "model/error.h"

#define BUFFER_FRAMES 16384
#define WAV_MAX_BYTES 0xffff0000U

struct sound_writer {
	struct new_file file;
	SNDFILE *sound;
	size_t channels;
	size_t buffered_frames;
	float buffer[]; /* interleaved */
};

struct sound_writer *sound_writer_create(const char *path, uint32_t rate, int channels,
					 int64_t frames, GError **error)
{
	struct sound_writer *writer =
		g_malloc0(sizeof(*writer) + (size_t)channels * BUFFER_FRAMES * sizeof(float));
	writer->channels = (size_t)channels;
	bool fits_wav = (uint64_t)frames * writer->channels * sizeof(float) < WAV_MAX_BYTES;
	SF_INFO info = {.samplerate = (int)rate,
			.channels = channels,
			.format = (fits_wav ? SF_FORMAT_WAV : SF_FORMAT_RF64) | SF_FORMAT_FLOAT};
	if (new_file_open(&writer->file, path, error)) {
		writer->sound = sf_open_fd(writer->file.fd, SFM_WRITE, &info, false);
		if (!writer->sound)
			error_set(error, "%s: cannot write: %s", path, sf_strerror(NULL));
	}
	if (!writer->sound) {
		sound_writer_destroy(writer);
		return NULL;
	}
	/* That chunk holds the time of day, so no two renders would be the same. */
	sf_command(writer->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
	return writer;
}

static bool flush(struct sound_writer *writer, GError **error)
{
	sf_count_t frames = (sf_count_t)writer->buffered_frames;
	writer->buffered_frames = 0;
	return sf_writef_float(writer->sound, writer->buffer, frames) == frames ||
	       fail(error, "%s: cannot write: %s", writer->file.path, sf_strerror(writer->sound));
}

bool sound_writer_write(struct sound_writer *writer, float *const *channels, size_t frames,
			GError **error)
{
	for (size_t done = 0; done < frames;) {
		size_t count = MIN(frames - done, BUFFER_FRAMES - writer->buffered_frames);
		float *to = writer->buffer + writer->buffered_frames * writer->channels;
		for (size_t channel = 0; channel < writer->channels; channel++) {
			for (size_t i = 0; i < count; i++)
				to[i * writer->channels + channel] = channels[channel][done + i];
		}
		done += count;
		writer->buffered_frames += count;
		if (writer->buffered_frames == BUFFER_FRAMES && !flush(writer, error))
			return false;
	}
	return true;
}

bool sound_writer_commit(struct sound_writer *writer, GError **error)
{
	if (!flush(writer, error))
		return false;
	int result = sf_close(g_steal_pointer(&writer->sound));
	if (result != 0)
		return fail(error, "%s: cannot write: %s", writer->file.path,
			    sf_error_number(result));
	return new_file_commit(&writer->file, false, error);
}

void sound_writer_destroy(struct sound_writer *writer)
{
	if (writer->sound)
		sf_close(writer->sound);
	new_file_finish(&writer->file);
	g_free(writer);
}
