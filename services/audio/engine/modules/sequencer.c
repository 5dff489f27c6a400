/* The Sequencer. Steps are counted from beat 0, so every sequencer is on the same grid whenever it
 * is put down. Its output signal is silent; its notes go out through `sent`. */
#include "audio/engine/modules/modules.h"

struct sequencer_settings {
	double step_beats;
	double swing;
	double gate;
	int64_t offset_steps;
	float velocities[SEQUENCE_STEPS]; /* 0 for a rest */
	float semitones[SEQUENCE_STEPS];
};

struct sequencer_state {
	int64_t next_step;
	double next_beat;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct sequencer_settings *settings = memory;
	const struct tangible *tangible = preparation->tangible;
	const struct sequence *sequence = &tangible->sequences[tangible_current_part(tangible)];
	settings->step_beats = mapping_step_beats(sequence->speed);
	settings->swing = preparation->globals.swing;
	settings->gate = tangible->params[SEQUENCER_DURATION];
	settings->offset_steps = lround(tangible->params[SEQUENCER_OFFSET]);
	for (size_t i = 0; i < SEQUENCE_STEPS; i++) {
		settings->velocities[i] =
			sequence->steps[i] >= 0.5 ? (float)sequence->volumes[i] : 0;
		settings->semitones[i] =
			(float)mapping_step_semitones(sequence->step_frequencies[i]);
	}
}

static double beat_of(const struct sequencer_settings *settings, int64_t step)
{
	return mapping_swing((double)step * settings->step_beats, settings->swing);
}

/* The frame nearest to a beat, counted from the block's first. */
static double frames_until(double beat, const struct block *block)
{
	return floor((beat - block->beat) / block->beats_per_frame + 0.4999);
}

static void find_next_step(struct node *node, const struct block *block)
{
	const struct sequencer_settings *settings = node->settings;
	struct sequencer_state *state = node->state;
	state->next_step = (int64_t)floor((block->beat - 0.25) / settings->step_beats);
	while (frames_until(beat_of(settings, state->next_step), block) < 0)
		state->next_step++;
	state->next_beat = beat_of(settings, state->next_step);
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct sequencer_settings *settings = node->settings;
	const struct sequencer_settings *old = previous;
	struct sequencer_state *state = node->state;
	if (!old || old->step_beats != settings->step_beats)
		find_next_step(node, block);
	state->next_beat = beat_of(settings, state->next_step);
}

static void play_step(struct node *node, uint32_t offset, double step_frames, struct block *block)
{
	const struct sequencer_settings *settings = node->settings;
	const struct sequencer_state *state = node->state;
	size_t index = (size_t)(state->next_step - settings->offset_steps) % SEQUENCE_STEPS;
	if (settings->velocities[index] == 0)
		return;
	struct event event = {.offset = offset, .kind = EVENT_NOTE_ON};
	event.note = (struct note){
		.key = settings->semitones[index],
		.velocity = settings->velocities[index],
		.relative = true,
		.mono = true,
		.length_frames = (uint32_t)fmax(round(settings->gate * step_frames), BLOCK_FRAMES),
	};
	block_post(block, &node->sent, &event);
}

static void process_node(struct node *node, struct block *block)
{
	const struct sequencer_settings *settings = node->settings;
	struct sequencer_state *state = node->state;
	if (block->jumped)
		find_next_step(node, block);
	while (frames_until(state->next_beat, block) < BLOCK_FRAMES) {
		double following_beat = beat_of(settings, state->next_step + 1);
		double offset = fmax(frames_until(state->next_beat, block), 0);
		play_step(node, (uint32_t)offset,
			  (following_beat - state->next_beat) / block->beats_per_frame, block);
		state->next_step++;
		state->next_beat = following_beat;
	}
	double patterns = (block->beat / settings->step_beats - (double)settings->offset_steps) /
			  SEQUENCE_STEPS;
	node->progress = (float)(patterns - floor(patterns));
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module sequencer_module = {
	.settings_size = sizeof(struct sequencer_settings),
	.state_size = sizeof(struct sequencer_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
