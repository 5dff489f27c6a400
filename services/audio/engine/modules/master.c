/* The Output: everything that reaches the centre, through the Volume's compressor, reverb and
 * delay, and at its level. The reverb and the delay get their memory when they are first used. */
#include "audio/engine/dsp/compressor.h"
#include "audio/engine/dsp/echo.h"
#include "audio/engine/dsp/reverb.h"
#include "audio/engine/modules/modules.h"

enum memory_slot {
	ROOM_MEMORY,
	ECHO_MEMORY,
};

struct master_settings {
	float gain;
	float smoothing;
	struct compressor_settings compressor;
	struct reverb_settings reverb;
	float *room;
	struct echo_settings echo;
};

struct master_state {
	struct smooth gain;
	struct smooth echo_send;
	struct compressor compressor;
	struct echo echo;
	struct reverb reverb;
};

static double knob(const struct preparation *preparation, enum volume_param param)
{
	return scene_global_param(preparation->scene, TYPE_VOLUME, (int)param);
}

static void prepare(void *memory, struct preparation *preparation)
{
	struct master_settings *settings = memory;
	const struct master_settings *old = prepare_previous(preparation);
	const struct tangible *volume = preparation->tangible;
	double rate = preparation->rate;
	settings->gain = (float)mapping_volume_gain(knob(preparation, VOLUME_VOLUME));
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, rate);

	bool compresses = volume && mapping_compressor_on(volume);
	compressor_design_knob(&settings->compressor,
			       compresses ? knob(preparation, VOLUME_COMPRESSION_LEVEL) : 0, rate);

	bool reverberates = volume && mapping_reverb_on(volume);
	struct room room =
		mapping_master_room(knob(preparation, VOLUME_REVERB_INPUT),
				    reverberates ? knob(preparation, VOLUME_REVERB_LEVEL) : 0);
	reverb_design(&settings->reverb, room.size, room.decay_seconds, 1, room.wet, rate);
	size_t size = reverb_memory_size(rate);
	if (room.wet > 0 || (old && old->room))
		settings->room = prepare_memory(preparation, ROOM_MEMORY, &size);

	double feedback = knob(preparation, VOLUME_DELAY_FB);
	if (feedback > 0 || (old && old->echo.memory.samples))
		echo_prepare(&settings->echo, preparation, ECHO_MEMORY,
			     mapping_delay_seconds(knob(preparation, VOLUME_DELAY_TIME),
						   preparation->globals.bpm),
			     feedback);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct master_settings *settings = node->settings;
	struct master_state *state = node->state;
	line_adopt(&state->echo.line, settings->echo.memory, node->id);
	if (previous)
		return;
	smooth_jump(&state->gain, settings->gain);
	smooth_jump(&state->echo_send, settings->echo.feedback > 0 ? 1.0F : 0.0F);
}

/* The line is fed only while the delay is on, so that it can sleep. */
static void add_echoes(struct node *node)
{
	const struct master_settings *settings = node->settings;
	struct master_state *state = node->state;
	struct ramp send = smooth_step(&state->echo_send, settings->echo.feedback > 0 ? 1.0F : 0.0F,
				       settings->smoothing);
	struct signal sent;
	struct signal echoed;
	signal_scale(&sent, &node->out, send);
	echo_process(&state->echo, &settings->echo, &sent, &echoed);
	signal_scale(&node->out, &node->out, (struct ramp){1 - send.from, 1 - send.to});
	signal_add(&node->out, &echoed, (struct ramp){1, 1});
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	struct node *node = nodes[0];
	const struct master_settings *settings = node->settings;
	struct master_state *state = node->state;
	compressor_process(&state->compressor, &settings->compressor, node->in, &node->out);
	reverb_process(&state->reverb, &settings->reverb, settings->room, &node->out, &node->out);
	if (settings->echo.memory.samples)
		add_echoes(node);
	struct ramp gain = smooth_step(&state->gain, settings->gain, settings->smoothing);
	signal_scale(&node->out, &node->out, gain);
	for (int pair = 0; pair < block->extra_pair_count; pair++)
		signal_scale(&block->extra_pairs[pair], &block->extra_pairs[pair], gain);
}

const struct module master_module = {
	.settings_size = sizeof(struct master_settings),
	.state_size = sizeof(struct master_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
