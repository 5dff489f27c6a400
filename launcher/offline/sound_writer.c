#include "launcher/offline/sound_writer.h"

#include <sndfile.h>
#include <string.h>

#include "ipc/file.h"
#include "model/error.h"

#define BUFFER_FRAMES 16384
#define WAV_MAX_BYTES 0xffff0000U
#define FLAC_MAX_CHANNELS 8
#define VORBIS_MAX_RATE 192000
#define VORBIS_QUALITY 0.8

struct sound_format {
	const char *extension;
	int code;
};

static const struct sound_format formats[] = {
	{"wav", SF_FORMAT_WAV | SF_FORMAT_FLOAT},
	{"flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24},
	{"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
	{"oga", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
};

struct sound_writer {
	struct new_file file;
	SNDFILE *sound;
	size_t channels;
	size_t buffered_frames;
	float buffer[]; /* interleaved */
};

static const struct sound_format *find_format(const char *path)
{
	const char *dot = strrchr(path, '.');
	if (!dot || strchr(dot, '/'))
		return &formats[0];
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
		if (g_ascii_strcasecmp(dot + 1, formats[i].extension) == 0)
			return &formats[i];
	}
	return NULL;
}

const char *sound_writer_extension(const char *path)
{
	return find_format(path) ? find_format(path)->extension : NULL;
}

static bool open_sound(struct sound_writer *writer, const char *path, SF_INFO *info, GError **error)
{
	int container = info->format & SF_FORMAT_TYPEMASK;
	if (!new_file_open(&writer->file, path, error))
		return false;
	if (container == SF_FORMAT_FLAC && info->channels > FLAC_MAX_CHANNELS)
		return fail(error, "%s: FLAC holds at most %d channels; write a WAV", path,
			    FLAC_MAX_CHANNELS);
	if (container == SF_FORMAT_OGG && info->samplerate > VORBIS_MAX_RATE)
		return fail(error, "%s: Ogg Vorbis holds at most %d Hz; write a WAV", path,
			    VORBIS_MAX_RATE);
	writer->sound = sf_open_fd(writer->file.fd, SFM_WRITE, info, false);
	if (!writer->sound)
		return fail(error, "%s: cannot write: %s", path, sf_strerror(NULL));
	/* That chunk holds the time of day, so no two renders would be the same. */
	sf_command(writer->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
	/* A stem has not passed the limiter, and would wrap around. */
	if (container == SF_FORMAT_FLAC)
		sf_command(writer->sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
	if (container == SF_FORMAT_OGG)
		sf_command(writer->sound, SFC_SET_VBR_ENCODING_QUALITY, &(double){VORBIS_QUALITY},
			   sizeof(double));
	return true;
}

struct sound_writer *sound_writer_create(const char *path, uint32_t rate, int channels,
					 int64_t frames, GError **error)
{
	const struct sound_format *format = find_format(path);
	if (!format) {
		error_set(error, "%s: the name must end in .wav, .flac or .ogg", path);
		return NULL;
	}
	struct sound_writer *writer =
		g_malloc0(sizeof(*writer) + (size_t)channels * BUFFER_FRAMES * sizeof(float));
	writer->channels = (size_t)channels;
	SF_INFO info = {.samplerate = (int)rate, .channels = channels, .format = format->code};
	if (format == &formats[0] &&
	    (uint64_t)frames * writer->channels * sizeof(float) >= WAV_MAX_BYTES)
		info.format = SF_FORMAT_RF64 | SF_FORMAT_FLOAT;
	if (!open_sound(writer, path, &info, error))
		g_clear_pointer(&writer, sound_writer_destroy);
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
		if (!channels)
			memset(to, 0, count * writer->channels * sizeof(float));
		for (size_t channel = 0; channels && channel < writer->channels; channel++) {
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

bool sound_writer_close(struct sound_writer *writer, GError **error)
{
	if (!writer->sound)
		return true;
	if (!flush(writer, error))
		return false;
	int result = sf_close(g_steal_pointer(&writer->sound));
	return result == 0 ||
	       fail(error, "%s: cannot write: %s", writer->file.path, sf_error_number(result));
}

bool sound_writer_commit(struct sound_writer *writer, GError **error)
{
	return sound_writer_close(writer, error) && new_file_commit(&writer->file, false, error);
}

void sound_writer_destroy(struct sound_writer *writer)
{
	if (writer->sound)
		sf_close(writer->sound);
	new_file_finish(&writer->file);
	g_free(writer);
}
