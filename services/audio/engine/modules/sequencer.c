/* The Sequencer. Steps are counted from beat 0, so every sequencer is on the same grid whenever it
 * is put down. Its output signal is silent; its notes go out through `sent`. */
#include "audio/engine/dsp/random.h"
#include "audio/engine/modules/modules.h"

/* A random melody heads for a new height every few steps, and strays a little on the way. */
#define PHRASE_STEPS 4
#define STRAY 0.2
#define UNACCENTED 0.75F

struct sequencer_settings {
	double step_beats;
	double swing;
	double gate;
	int64_t offset_steps;
	int subtype;
	float volumes[SEQUENCE_STEPS];
	float semitones[SEQUENCE_STEPS];
	uint16_t chords[SEQUENCE_STEPS]; /* bit N plays N semitones higher; 0 is a rest */

	/* For the random subtype. */
	uint32_t seed;
	double bar_beats;
	scale_mask scale;
	bool picks_rhythm;
};

struct sequencer_state {
	int64_t next_step;
	double next_beat;
};

static uint16_t chord_at(const struct sequence *sequence, int subtype, size_t step)
{
	if (subtype != SEQUENCER_TENORI)
		return sequence->steps[step] >= 0.5;
	unsigned chord = 0;
	for (unsigned row = 0; row < TENORI_ROWS; row++) {
		if (sequence->rows[row] >= 0.5 && sequence->tenori[row][step] >= 0.5)
			chord |= 1U << row;
	}
	return (uint16_t)chord;
}

static void prepare(void *memory, struct preparation *preparation)
{
	struct sequencer_settings *settings = memory;
	const struct tangible *tangible = preparation->tangible;
	const struct sequence *sequence = &tangible->sequences[tangible_current_part(tangible)];
	settings->step_beats = mapping_step_beats(sequence->speed);
	settings->swing = preparation->globals.swing;
	settings->gate = tangible->params[SEQUENCER_DURATION];
	settings->offset_steps = lround(tangible->params[SEQUENCER_OFFSET]);
	settings->subtype = tangible->subtype;
	settings->seed = random_hash((uint32_t)tangible->id * PRESETS +
				     (uint32_t)tangible_current_part(tangible));
	settings->bar_beats = round(preparation->globals.meter);
	settings->scale = preparation->globals.scale;
	settings->picks_rhythm = true;
	for (size_t i = 0; i < SEQUENCE_STEPS; i++) {
		settings->volumes[i] = (float)sequence->volumes[i];
		settings->chords[i] = chord_at(sequence, tangible->subtype, i);
		settings->picks_rhythm &= !settings->chords[i];
		if (tangible->subtype != SEQUENCER_TENORI)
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

/* 0..1, the same whenever it is asked for; each `stream` is independent. */
static double draw(const struct sequencer_settings *settings, int64_t index, uint32_t stream)
{
	return 0.5 + 0.5 * random_signed(random_hash(settings->seed + stream) + (uint32_t)index);
}

/* Each bar starts from the target's own note, with an accent. Returns whether the step sounds. */
static bool improvise(const struct sequencer_settings *settings, int64_t step, size_t index,
		      struct note *note)
{
	double in_bar = fmod((double)step * settings->step_beats, settings->bar_beats);
	if (fabs(in_bar) < settings->step_beats && settings->step_beats < settings->bar_beats)
		return settings->picks_rhythm || settings->chords[index];
	int64_t phrase = step / PHRASE_STEPS;
	double along = (double)(step % PHRASE_STEPS) / PHRASE_STEPS;
	double course =
		draw(settings, phrase, 0) * (1 - along) + draw(settings, phrase + 1, 0) * along;
	double height = course + STRAY * (2 * draw(settings, step, 1) - 1);
	note->key += (float)mapping_random_semitones(CLAMP(height, 0, 1), settings->scale);
	note->velocity *= UNACCENTED;
	return settings->picks_rhythm ? draw(settings, step, 2) < (step % 2 ? 0.4 : 0.8)
				      : settings->chords[index];
}

static void play_step(struct node *node, uint32_t offset, double step_frames, struct block *block)
{
	const struct sequencer_settings *settings = node->settings;
	const struct sequencer_state *state = node->state;
	size_t index = (size_t)(state->next_step - settings->offset_steps) % SEQUENCE_STEPS;
	struct note root = {
		.key = settings->semitones[index],
		.velocity = settings->volumes[index],
		.relative = true,
		.mono = settings->subtype != SEQUENCER_TENORI,
		.length_frames = (uint32_t)fmax(round(settings->gate * step_frames), BLOCK_FRAMES),
	};
	unsigned chord = settings->subtype == SEQUENCER_RANDOM
				 ? improvise(settings, state->next_step, index, &root)
				 : settings->chords[index];
	for (; chord && root.velocity > 0; chord &= chord - 1) {
		struct event event = {.offset = offset, .kind = EVENT_NOTE_ON, .note = root};
		event.note.key += (float)__builtin_ctz(chord);
		block_post(block, &node->sent, &event);
	}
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
