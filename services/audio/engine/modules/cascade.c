/* The Cascade: the place on the table where the coins' sound comes out. The graph feeds it. */
#include "audio/engine/modules/modules.h"

struct cascade_settings {
	float amp;
	float smoothing;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct cascade_settings *settings = memory;
	settings->amp = (float)preparation->tangible->params[CASCADE_AMP];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct cascade_settings *settings = node->settings;
	if (!previous)
		smooth_jump(node->state, settings->amp);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++) {
		const struct cascade_settings *settings = nodes[i]->settings;
		signal_scale(&nodes[i]->out, nodes[i]->in,
			     smooth_step(nodes[i]->state, settings->amp, settings->smoothing));
	}
}

const struct module cascade_module = {
	.settings_size = sizeof(struct cascade_settings),
	.state_size = sizeof(struct smooth),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
