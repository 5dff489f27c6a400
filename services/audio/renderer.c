/* The control thread's work is done between blocks, at frames that depend only on the events, so
 * the same render gives the same samples however it is pulled. */
#include "audio/renderer.h"

struct renderer {
	struct engine *engine;
	struct renderer_source source;
	int channels;
	struct sample input;
	int64_t next_stop; /* the start of the next block that needs the control thread */
};

struct renderer *renderer_create(const struct engine_config *config,
				 const struct renderer_source *source)
{
	struct renderer *renderer = g_new0(struct renderer, 1);
	*renderer = (struct renderer){engine_create(config), *source, config->channels};
	return renderer;
}

void renderer_destroy(struct renderer *renderer)
{
	if (!renderer)
		return;
	engine_destroy(renderer->engine);
	g_free(renderer);
}

void renderer_set_input(struct renderer *renderer, const struct sample *input)
{
	renderer->input = *input;
}

static void control(struct renderer *renderer)
{
	const struct renderer_source *source = &renderer->source;
	int64_t block_end = renderer->next_stop + BLOCK_FRAMES;
	int64_t next_event = source->advance(source->data, renderer->engine, block_end);
	bool busy = engine_update(renderer->engine, source->scene, source->assets);
	renderer->next_stop =
		busy ? block_end : MAX(block_end, next_event - next_event % BLOCK_FRAMES);
}

static void pull(struct renderer *renderer, float *const *outputs, uint32_t frames)
{
	for (uint32_t done = 0; done < frames;) {
		int64_t position = engine_position(renderer->engine);
		if (position == renderer->next_stop)
			control(renderer);
		uint32_t count = (uint32_t)MIN(frames - done, renderer->next_stop - position);
		const struct sample *input = &renderer->input;
		int64_t input_left =
			input->frames ? input->frames + SAMPLE_GUARD_FRAMES - position : 0;
		const float *inputs[2] = {0};
		for (int channel = 0; input_left > 0 && channel < 2; channel++) {
			inputs[channel] = input->channels[channel] + position;
			count = (uint32_t)MIN(count, input_left);
		}
		float *rest[ENGINE_MAX_CHANNELS] = {0};
		for (int channel = 0; outputs && channel < renderer->channels; channel++)
			rest[channel] = outputs[channel] + done;
		engine_process(renderer->engine, inputs, rest, count);
		done += count;
	}
}

void renderer_pull(struct renderer *renderer, float *const *outputs, uint32_t frames)
{
	if (engine_position(renderer->engine) == 0)
		pull(renderer, NULL, ENGINE_LATENCY_FRAMES);
	pull(renderer, outputs, frames);
}
