/* A header's length is never trusted: the file is read to its end in chunks, and only then is the
 * segment made. */
#include "loader/sound_file.h"

#include <math.h>
#include <sndfile.h>
#include <string.h>

#include "model/error.h"

#define CHUNK_FRAMES 65536
#define READ_FRAMES 1024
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
	if (!file)
		return fail(error, "%s", sf_strerror(NULL));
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
		return fail(error, "no room in shared memory: %s", g_strerror(-result));
	for (int64_t first = 0; first < frames; first += CHUNK_FRAMES) {
		const struct chunk *chunk = chunks->pdata[first / CHUNK_FRAMES];
		for (int channel = 0; channel < sample->channel_count; channel++)
			memcpy(sample->channels[channel] + first, chunk->samples[channel],
			       (size_t)MIN(frames - first, CHUNK_FRAMES) * sizeof(float));
	}
	return true;
}
