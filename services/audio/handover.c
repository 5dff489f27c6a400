#include "audio/handover.h"

#include <math.h>

#define OVERLAP_SECONDS 1

struct buffers buffers_take(struct buffers *buffers, uint32_t frames)
{
	struct buffers first = *buffers;
	first.frames = frames;
	buffers->frames -= frames;
	for (size_t i = 0; i < G_N_ELEMENTS(buffers->inputs); i++)
		buffers->inputs[i] = buffers->inputs[i] ? buffers->inputs[i] + frames : NULL;
	for (size_t i = 0; i < G_N_ELEMENTS(buffers->outputs); i++)
		buffers->outputs[i] = buffers->outputs[i] ? buffers->outputs[i] + frames : NULL;
	return first;
}

int64_t handover_frames_until(const struct engine *from, double grid_beats, uint32_t rate)
{
	if (grid_beats == 0)
		return 0;
	double frames_per_beat = rate * 60 / engine_bpm(from);
	/* A step is played at the frame nearest to it, so the line may lie a little before the
	 * start. */
	double beat = engine_beat(from) + (ENGINE_LATENCY_FRAMES - 0.25) / frames_per_beat;
	return (int64_t)((ceil(beat / grid_beats) * grid_beats - beat) * frames_per_beat);
}

void handover_begin(struct handover *handover, struct engine *to, struct engine *from,
		    uint32_t rate)
{
	engine_succeed(to, from);
	handover->from = from;
	handover->to = to;
	handover->frames_left = (int64_t)OVERLAP_SECONDS * rate;
	handover->fade_frames = (int64_t)(CROSSFADE_SECONDS * rate);
}

static void overlap(struct handover *handover, const struct buffers *chunk)
{
	float *heard[ENGINE_MAX_CHANNELS];
	for (size_t channel = 0; channel < ENGINE_MAX_CHANNELS; channel++)
		heard[channel] = chunk->outputs[channel] ? handover->heard[channel] : NULL;
	engine_process(handover->to, chunk->inputs, chunk->outputs, chunk->frames);
	engine_process(handover->from, chunk->inputs, heard, chunk->frames);
	for (size_t channel = 0; channel < ENGINE_MAX_CHANNELS; channel++) {
		float *out = chunk->outputs[channel];
		for (uint32_t i = 0; out && i < chunk->frames; i++) {
			float left =
				(float)(handover->frames_left - i) / (float)handover->fade_frames;
			float share = CLAMP(left, 0, 1);
			share = share * share * (3 - 2 * share);
			out[i] = share * heard[channel][i] + (1 - share) * out[i];
		}
	}
	handover->frames_left -= chunk->frames;
}

void handover_process(struct handover *handover, struct engine *engine, struct buffers buffers)
{
	while (handover->from && buffers.frames > 0) {
		struct buffers chunk =
			buffers_take(&buffers, MIN(buffers.frames, HANDOVER_CHUNK_FRAMES));
		overlap(handover, &chunk);
		if (handover->frames_left <= 0)
			handover_end(handover);
	}
	engine_process(engine, buffers.inputs, buffers.outputs, buffers.frames);
}

void handover_end(struct handover *handover)
{
	if (handover->from)
		engine_leave_previous(handover->to);
	handover->from = NULL;
}
