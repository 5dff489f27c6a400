/* The Delay: echoes, or a reverb. Controllers move the time or the size, and notes the feedback. */
#include "audio/engine/dsp/echo.h"
#include "audio/engine/dsp/keying.h"
#include "audio/engine/dsp/reverb.h"
#include "audio/engine/modules/modules.h"

#define LEAST_RESIZE_SECONDS 0.04

struct delay_settings {
	float *room; /* the reverb's memory; NULL for echoes */
	struct echo_settings echo;
	struct keying_settings keying;
	struct reverb_settings reverb;
	double knob;
	double feedback;
};

struct delay_state {
	struct keying keying;
	union {
		struct echo echo;
		struct reverb reverb;
	};
};

static void prepare_echo(struct delay_settings *settings, struct preparation *preparation,
			 double glide_seconds)
{
	echo_prepare(&settings->echo, preparation, 0,
		     mapping_delay_seconds(settings->knob, preparation->globals.bpm),
		     settings->feedback);
	settings->echo.pingpong = preparation->tangible->subtype == DELAY_PINGPONG;
	if (glide_seconds > 0)
		settings->echo.glide =
			smooth_coefficient(SMOOTH_SECONDS + glide_seconds, preparation->rate);
}

static void prepare_reverb(struct delay_settings *settings, struct preparation *preparation,
			   double glide_seconds)
{
	size_t size = reverb_memory_size(preparation->rate);
	struct room room = mapping_delay_room(settings->knob, settings->feedback);
	settings->room = prepare_memory(preparation, 0, &size);
	reverb_design(&settings->reverb, room.size, room.decay_seconds, 1, room.wet,
		      preparation->rate);
	settings->reverb.resize_step =
		fade_step_size(LEAST_RESIZE_SECONDS + glide_seconds, preparation->rate);
}

static void prepare(void *memory, struct preparation *preparation)
{
	struct delay_settings *settings = memory;
	const double *params = preparation->tangible->params;
	settings->knob = params[DELAY_DELAY];
	settings->feedback = params[DELAY_FB];
	keying_prepare(&settings->keying, preparation);
	if (preparation->tangible->subtype == DELAY_REVERB)
		prepare_reverb(settings, preparation, mapping_glide_seconds(params[DELAY_SWEEP]));
	else
		prepare_echo(settings, preparation, mapping_glide_seconds(params[DELAY_SWEEP]));
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct delay_settings *settings = node->settings;
	struct delay_state *state = node->state;
	if (!previous)
		keying_start(&state->keying, &settings->keying);
	if (!settings->room)
		line_adopt(&state->echo.line, settings->echo.memory, node->id);
}

static void run_moved_echo(struct node *node, double feedback, float rate)
{
	const struct delay_settings *settings = node->settings;
	struct echo_settings moved = settings->echo;
	moved.feedback = (float)feedback;
	if (node->control->channels) {
		double seconds = mapping_moved_delay_seconds(moved.frames / rate,
							     control_value(node, CONTROL_DIP));
		moved.frames = fmax(seconds * rate, LINE_LEAST_FRAMES);
		moved.glide = moved.glide > 0 ? moved.glide : moved.smoothing;
	}
	echo_process(&((struct delay_state *)node->state)->echo, &moved, node->in, &node->out);
}

static void run_moved_reverb(struct node *node, double feedback)
{
	const struct delay_settings *settings = node->settings;
	struct room room = mapping_delay_room(
		mapping_moved_knob(settings->knob, control_value(node, CONTROL_SWING)), feedback);
	struct reverb_settings moved = settings->reverb;
	moved.size = (float)room.size;
	moved.decay_seconds = (float)room.decay_seconds;
	moved.wet = (float)room.wet;
	reverb_process(&((struct delay_state *)node->state)->reverb, &moved, settings->room,
		       node->in, &node->out);
}

static void process_node(struct node *node, const struct block *block)
{
	const struct delay_settings *settings = node->settings;
	struct delay_state *state = node->state;
	bool open = keying_is_open(&state->keying, &settings->keying, node->events);
	if (open && !node->control->channels && !settings->room) {
		echo_process(&state->echo, &settings->echo, node->in, &node->out);
		return;
	}
	float level = open ? 1 : keying_gate_end(&state->keying, &settings->keying, node->events);
	double feedback = settings->feedback * CLAMP(level, 0, 1);
	if (settings->room)
		run_moved_reverb(node, feedback);
	else
		run_moved_echo(node, feedback, block->rate);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module delay_module = {
	.settings_size = sizeof(struct delay_settings),
	.state_size = sizeof(struct delay_state),
	.renew_on_subtype = true,
	.takes_control = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
