/* The stretcher is given the loop with a stretch of its own end before it and of its start after,
 * so that both ends of the part that is kept sound as they do in mid-flow. They still do not join
 * in phase, so the kept end fades into what the stretcher made just before the kept start. */
#include "loader/stretch.h"

#include <math.h>
#include <rubberband/rubberband-c.h>

#include "model/error.h"

#define CHUNK_FRAMES 4096
#define LEAD_SECONDS 0.3
#define JOIN_SECONDS 0.02
#define LOWEST_RATE 8000
#define HIGHEST_RATE 192000

struct stretching {
	RubberBandState stretcher;
	const struct sample *loop;
	struct sample *out;
	int64_t lead_frames; /* of the input */
	int64_t join_frames;
	int64_t position; /* in `out`, of the next frame to come; below 0 in the lead */
	float *before_start; /* `join_frames` of the left channel, then of the right */
};

static void keep(struct stretching *work, int channel, const float *samples, int64_t count)
{
	for (int64_t i = 0; i < count; i++) {
		int64_t at = work->position + i;
		if (at >= 0 && at < work->out->frames)
			work->out->channels[channel][at] = samples[i];
		else if (at < 0 && at >= -work->join_frames)
			work->before_start[(channel + 1) * work->join_frames + at] = samples[i];
	}
}

static void drain(struct stretching *work)
{
	float samples[2][CHUNK_FRAMES];
	float *channels[] = {samples[0], samples[1]};
	for (int ready; (ready = rubberband_available(work->stretcher)) > 0;) {
		unsigned count = rubberband_retrieve(work->stretcher, channels,
						     (unsigned)MIN(ready, CHUNK_FRAMES));
		for (int channel = 0; channel < work->out->channel_count; channel++)
			keep(work, channel, samples[channel], count);
		work->position += count;
	}
}

static void feed(struct stretching *work,
		 void (*take)(RubberBandState, const float *const *, unsigned, int))
{
	const struct sample *loop = work->loop;
	float samples[2][CHUNK_FRAMES];
	const float *channels[] = {samples[0], samples[1]};
	int64_t end = loop->frames + work->lead_frames;
	for (int64_t first = -work->lead_frames; first < end; first += CHUNK_FRAMES) {
		int64_t count = MIN(end - first, CHUNK_FRAMES);
		for (int64_t i = 0; i < count; i++) {
			int64_t at = ((first + i) % loop->frames + loop->frames) % loop->frames;
			samples[0][i] = loop->channels[0][at];
			samples[1][i] = loop->channels[1][at];
		}
		take(work->stretcher, channels, (unsigned)count, first + count == end);
		if (take == rubberband_process)
			drain(work);
	}
}

static void join(const struct stretching *work, int channel)
{
	float *end = work->out->channels[channel] + work->out->frames - work->join_frames;
	for (int64_t i = 0; i < work->join_frames; i++) {
		float along = (float)(i + 1) / (float)work->join_frames;
		end[i] += (work->before_start[channel * work->join_frames + i] - end[i]) * along *
			  along * (3 - 2 * along);
	}
}

static void run(const struct sample *loop, struct sample *out)
{
	double ratio = (double)out->frames / (double)loop->frames;
	struct stretching work = {
		.stretcher = rubberband_new((unsigned)CLAMP(loop->rate, LOWEST_RATE, HIGHEST_RATE),
					    (unsigned)loop->channel_count,
					    RubberBandOptionEngineFiner |
						    RubberBandOptionThreadingNever |
						    RubberBandOptionChannelsTogether,
					    ratio, 1),
		.loop = loop,
		.out = out,
		.lead_frames = (int64_t)(LEAD_SECONDS * loop->rate),
	};
	work.position = -llround((double)work.lead_frames * ratio);
	work.join_frames =
		MIN((int64_t)(JOIN_SECONDS * loop->rate), MIN(out->frames, -work.position) / 2);
	g_autofree float *before_start = g_new0(float, 2 * (size_t)work.join_frames + 1);
	work.before_start = before_start;
	rubberband_set_max_process_size(work.stretcher, CHUNK_FRAMES);
	feed(&work, rubberband_study);
	feed(&work, rubberband_process);
	rubberband_delete(work.stretcher);
	for (int channel = 0; channel < out->channel_count; channel++)
		join(&work, channel);
}

bool stretch_loop(struct shm_store *store, const struct sample *loop, double ratio,
		  struct shm_segment **segment, struct sample *stretched, GError **error)
{
	if (!(ratio <= STRETCH_MAX_RATIO && ratio >= 1.0 / STRETCH_MAX_RATIO))
		return fail(error, "it would be over %d times as long or as short",
			    STRETCH_MAX_RATIO);
	if ((double)loop->frames / loop->rate * fmax(ratio, 1) > STRETCH_MAX_SECONDS)
		return fail(error, "the limit is %d minutes", STRETCH_MAX_SECONDS / 60);
	int result = sample_allocate(store, loop->channel_count,
				     MAX(llround((double)loop->frames * ratio), 1), loop->rate,
				     segment, stretched);
	if (result < 0)
		return fail(error, SHM_NO_ROOM ": %s", g_strerror(-result));
	run(loop, stretched);
	return true;
}
