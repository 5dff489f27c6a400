#include "recorder/master_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "model/error.h"

#define FORMAT_FLOAT 3

/* Samples are written as they lie in memory. */
G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

/* A plain WAV calls its chunk of 64-bit sizes JUNK; EBU Tech 3306 reserves the room that way. */
struct __attribute__((packed)) header {
	char riff[4];
	uint32_t riff_size;
	char wave[4];
	char ds64[4];
	uint32_t ds64_size;
	uint64_t long_riff_size;
	uint64_t long_data_size;
	uint64_t long_frames;
	uint32_t table_length;
	char fmt[4];
	uint32_t fmt_size;
	uint16_t format;
	uint16_t channels;
	uint32_t rate;
	uint32_t bytes_per_second;
	uint16_t frame_bytes;
	uint16_t sample_bits;
	char fact[4];
	uint32_t fact_size;
	uint32_t frames;
	char data[4];
	uint32_t data_size;
};

bool write_at(int fd, const char *path, const void *data, size_t size, int64_t offset,
	      GError **error)
{
	for (size_t done = 0; done < size;) {
		ssize_t count = TEMP_FAILURE_RETRY(
			pwrite(fd, (const char *)data + done, size - done, offset + (int64_t)done));
		if (count < 0)
			return fail(error, "%s: cannot write: %s", path, g_strerror(errno));
		done += (size_t)count;
	}
	return true;
}

static int64_t offset_of(const struct master_file *file, int64_t frame)
{
	return (int64_t)sizeof(struct header) + frame * file->channels * (int64_t)sizeof(float);
}

static bool write_header(const struct master_file *file, GError **error)
{
	uint64_t riff_size =
		(uint64_t)offset_of(file, file->frames) - offsetof(struct header, wave);
	uint64_t data_size = (uint64_t)(offset_of(file, file->frames) - offset_of(file, 0));
	uint32_t frame_bytes = file->channels * (uint32_t)sizeof(float);
	struct header header = {
		.riff = {'R', 'I', 'F', 'F'},
		.riff_size = (uint32_t)riff_size,
		.wave = {'W', 'A', 'V', 'E'},
		.ds64 = {'J', 'U', 'N', 'K'},
		.ds64_size = offsetof(struct header, fmt) - offsetof(struct header, long_riff_size),
		.fmt = {'f', 'm', 't', ' '},
		.fmt_size = offsetof(struct header, fact) - offsetof(struct header, format),
		.format = FORMAT_FLOAT,
		.channels = (uint16_t)file->channels,
		.rate = file->rate,
		.bytes_per_second = file->rate * frame_bytes,
		.frame_bytes = (uint16_t)frame_bytes,
		.sample_bits = 32,
		.fact = {'f', 'a', 'c', 't'},
		.fact_size = sizeof(header.frames),
		.frames = (uint32_t)file->frames,
		.data = {'d', 'a', 't', 'a'},
		.data_size = (uint32_t)data_size,
	};
	if (riff_size >= UINT32_MAX) {
		memcpy(header.riff, "RF64", sizeof(header.riff));
		memcpy(header.ds64, "ds64", sizeof(header.ds64));
		header.riff_size = header.frames = header.data_size = UINT32_MAX;
		header.long_riff_size = riff_size;
		header.long_data_size = data_size;
		header.long_frames = (uint64_t)file->frames;
	}
	return write_at(file->fd, file->path, &header, sizeof(header), 0, error);
}

bool master_file_write(struct master_file *file, int64_t frame, const float *samples, size_t frames,
		       GError **error)
{
	if (!write_at(file->fd, file->path, samples, frames * file->channels * sizeof(float),
		      offset_of(file, frame), error))
		return false;
	file->frames = MAX(file->frames, frame + (int64_t)frames);
	return write_header(file, error);
}

bool master_file_set_length(struct master_file *file, int64_t frames, GError **error)
{
	if (ftruncate(file->fd, offset_of(file, frames)) < 0)
		return fail(error, "%s: cannot write: %s", file->path, g_strerror(errno));
	file->frames = frames;
	return write_header(file, error);
}
