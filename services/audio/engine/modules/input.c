/* The Input: what arrives at the engine's two input ports. */
#include "audio/engine/modules/level.h"
#include "audio/engine/modules/modules.h"

static void prepare(void *settings, struct preparation *preparation)
{
	level_prepare(settings, preparation, preparation->tangible->params[INPUT_AMP]);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	if (!previous)
		level_start(node->state, node->settings);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++) {
		struct node *node = nodes[i];
		float gains[BLOCK_FRAMES];
		node->out.channels = 0;
		if (level_step(node->state, node->settings, node->events, gains))
			level_apply(&node->out, &block->input, gains);
	}
}

const struct module input_module = {
	.settings_size = sizeof(struct level_settings),
	.state_size = sizeof(struct level),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
