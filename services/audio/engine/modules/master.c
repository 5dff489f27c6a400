/* The Output: everything that reaches the centre, at the Volume's level. */
#include "audio/engine/modules/modules.h"

struct master_settings {
	float gain;
	float smoothing;
};

struct master_state {
	struct smooth gain;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct master_settings *settings = memory;
	settings->gain = (float)mapping_volume_gain(
		scene_global_param(preparation->scene, TYPE_VOLUME, VOLUME_VOLUME));
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct master_settings *settings = node->settings;
	struct master_state *state = node->state;
	if (!previous)
		smooth_jump(&state->gain, settings->gain);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	const struct master_settings *settings = nodes[0]->settings;
	struct master_state *state = nodes[0]->state;
	struct ramp gain = smooth_step(&state->gain, settings->gain, settings->smoothing);
	signal_scale(&nodes[0]->out, nodes[0]->in, gain);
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
