#include "shm/sample.h"

#include <errno.h>

#define MAX_FRAMES ((int64_t)1 << 40)

const struct shm_format sample_format = {.magic = 0x54534d50, .version = 1};

struct sample_layout {
	int64_t frames;
	double rate;
	int32_t channel_count;
	_Alignas(64) float data[];
};

static size_t channel_stride(int64_t frames)
{
	return ((size_t)frames + (size_t)2 * SAMPLE_GUARD_FRAMES + 15) / 16 * 16;
}

static size_t layout_size(int channel_count, int64_t frames)
{
	return sizeof(struct sample_layout) +
	       (size_t)channel_count * channel_stride(frames) * sizeof(float);
}

static bool is_possible(int channel_count, int64_t frames, double rate)
{
	return channel_count >= 1 && channel_count <= 2 && frames >= 1 && frames <= MAX_FRAMES &&
	       rate >= 1 && rate <= 1e8;
}

int sample_allocate(struct shm_store *store, int channel_count, int64_t frames, double rate,
		    struct shm_segment **segment, struct sample *sample)
{
	if (!is_possible(channel_count, frames, rate))
		return -EINVAL;
	int result = shm_store_allocate(store, &sample_format, layout_size(channel_count, frames),
					segment);
	if (result < 0)
		return result;
	struct sample_layout *layout = (*segment)->data;
	layout->frames = frames;
	layout->rate = rate;
	layout->channel_count = channel_count;
	return sample_view(*segment, sample);
}

int sample_view(const struct shm_segment *segment, struct sample *sample)
{
	if (!shm_segment_is(segment, &sample_format) ||
	    segment->size < sizeof(struct sample_layout))
		return -EPROTO;
	struct sample_layout *layout = segment->data;
	struct sample view = {.channel_count = layout->channel_count,
			      .frames = layout->frames,
			      .rate = layout->rate};
	if (!is_possible(view.channel_count, view.frames, view.rate) ||
	    segment->size < layout_size(view.channel_count, view.frames))
		return -EPROTO;
	view.channels[0] = layout->data + SAMPLE_GUARD_FRAMES;
	view.channels[1] =
		view.channels[0] + (view.channel_count == 2 ? channel_stride(view.frames) : 0);
	*sample = view;
	return 0;
}
