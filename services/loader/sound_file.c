/* A header's length is never trusted: the file is read to its end in chunks, and only then is the
 * segment made. */
#include "loader/sound_file.h"

#include <errno.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>
#include <unistd.h>

#include "model/error.h"

#define CHUNK_FRAMES 65536
#define READ_FRAMES 1024
#define LOG_BYTES 8192
#define END_MARGIN_SHARE 50
/* Some programs write floats at the scale of integers; more than this is not sound. */
#define LOUDEST 1e6F

struct chunk {
	float samples[2][CHUNK_FRAMES];
};

static void append(GPtrArray *chunks, int64_t first, const float *frames, sf_count_t count,
		   int channels)
{
	for (int64_t i = 0; i < count; i++) {
		if ((first + i) % CHUNK_FRAMES == 0)
			g_ptr_array_add(chunks, g_new(struct chunk, 1));
		struct chunk *chunk = chunks->pdata[chunks->len - 1];
		for (int channel = 0; channel < MIN(channels, 2); channel++) {
			float value = frames[i * channels + channel];
			chunk->samples[channel][(first + i) % CHUNK_FRAMES] =
				fabsf(value) <= LOUDEST ? value : 0;
		}
	}
}

/* Returns the frames read, or more than `limit`. */
static int64_t read_chunks(SNDFILE *file, const SF_INFO *info, int64_t limit, GPtrArray *chunks)
{
	if (info->frames > limit && info->frames != SF_COUNT_MAX)
		return info->frames;
	float *frames = g_new(float, (size_t)info->channels *READ_FRAMES);
	int64_t total = 0;
	for (sf_count_t count;
	     total <= limit && (count = sf_readf_float(file, frames, READ_FRAMES)) > 0;
	     total += count)
		append(chunks, total, frames, count, info->channels);
	g_free(frames);
	return total;
}

bool sound_file_decode(struct shm_store *store, const char *path, struct shm_segment **segment,
		       struct sample *sample, GError **error)
{
	SF_INFO info = {0};
	SNDFILE *file = sf_open(path, SFM_READ, &info);
	/* libsndfile says of a damaged MP3 that it does not exist. */
	if (!file)
		return fail(error, "%s",
			    access(path, R_OK) < 0 ? g_strerror(errno)
						   : "it is damaged, or is not WAV, FLAC, Ogg "
						     "Vorbis, Opus, AIFF or MP3");
	int64_t limit =
		MIN((int64_t)info.samplerate * (int64_t)SOUND_MAX_SECONDS, SOUND_MAX_FRAMES);
	g_autoptr(GPtrArray) chunks = g_ptr_array_new_with_free_func(g_free);
	int64_t frames = read_chunks(file, &info, limit, chunks);
	sf_close(file);
	if (frames == 0)
		return fail(error, "it holds no sound");
	if (frames > limit)
		return fail(error, "it is too long: the limit at its rate is %d minutes",
			    (int)(limit / info.samplerate / 60));
	int result = sample_allocate(store, MIN(info.channels, 2), frames, info.samplerate, segment,
				     sample);
	if (result < 0)
		return fail(error, SHM_NO_ROOM ": %s", g_strerror(-result));
	for (int64_t first = 0; first < frames; first += CHUNK_FRAMES) {
		const struct chunk *chunk = chunks->pdata[first / CHUNK_FRAMES];
		for (int channel = 0; channel < sample->channel_count; channel++)
			memcpy(sample->channels[channel] + first, chunk->samples[channel],
			       (size_t)MIN(frames - first, CHUNK_FRAMES) * sizeof(float));
	}
	return true;
}

/* For uncompressed formats, libsndfile shortens the length and only makes a note of it. */
static bool log_tells_of_a_cut(SNDFILE *file)
{
	char log[LOG_BYTES] = "";
	sf_command(file, SFC_GET_LOG_INFO, log, sizeof(log) - 1);
	return g_regex_match_simple("^ *(data|SSND) : \\d+ \\(should be", log,
				    G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* The stated length of a compressed file may be a little off, so this looks near its end. */
static bool reaches_its_end(SNDFILE *file, const SF_INFO *info)
{
	g_autofree float *frame = g_new(float, (size_t)info->channels);
	sf_count_t near_end = MAX(info->frames - 1 - info->frames / END_MARGIN_SHARE, 0);
	return sf_seek(file, near_end, SEEK_SET) == near_end && sf_readf_float(file, frame, 1) == 1;
}

bool sound_file_is_cut_short(const char *path)
{
	SF_INFO info = {0};
	SNDFILE *file = sf_open(path, SFM_READ, &info);
	if (!file)
		return false;
	/* An Ogg file has its length on its last page; a FLAC stream need not state one. */
	bool cut = info.frames == SF_COUNT_MAX
			   ? (info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG
			   : log_tells_of_a_cut(file) || !reaches_its_end(file, &info);
	sf_close(file);
	return cut;
}
