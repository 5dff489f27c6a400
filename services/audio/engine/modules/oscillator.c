/* The Oscillator's settings, and which voice plays which note. */
#include "audio/engine/modules/oscillator.h"

#include "audio/engine/dsp/random.h"

/* The drive is set against the level, so that `amp` does not change the tone. */
static void prepare_bite(struct drive_settings *bite, const double *params, double rate)
{
	double level = fmax(params[OSCILLATOR_AMP], 1e-3);
	drive_design(bite, mapping_bite_db(params[OSCILLATOR_BITE]) - 20 * log10(level),
		     mapping_bite_mix(params[OSCILLATOR_BITE]), rate);
	bite->unity = (float)level;
}

static void prepare(void *memory, struct preparation *preparation)
{
	struct oscillator_settings *settings = memory;
	const struct tangible *tangible = preparation->tangible;
	const double *params = tangible->params;
	settings->gains[0][tangible->subtype] = (float)params[OSCILLATOR_AMP];
	for (size_t i = 1; i < PARTIALS; i++) {
		const double *sub = &params[OSCILLATOR_SUBS + (i - 1) * SUB_PARAM_COUNT];
		settings->gains[i][lround(sub[SUB_WAVE])] =
			(float)(params[OSCILLATOR_AMP] * sub[SUB_AMP]);
		settings->intervals[i] = (float)mapping_sub_semitones(sub[SUB_OFFSET], 0);
		settings->detunes[i] = (float)mapping_sub_semitones(0, sub[SUB_DETUNE]);
	}
	double glide_seconds = mapping_glide_seconds(params[OSCILLATOR_SWEEP]);
	settings->note = params[OSCILLATOR_MIDIFREQ];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	if (glide_seconds > 0)
		settings->glide =
			smooth_coefficient(SMOOTH_SECONDS + glide_seconds, preparation->rate);
	settings->scale = preparation->globals.scale;
	settings->subs_in_scale = params[OSCILLATOR_SECOND_TONALIZE] >= 0.5;
	settings->sequenced = preparation->sequenced;
	contour_shape_init(&settings->envelope, &tangible->envelope, preparation->rate);
	contour_shape_init(&settings->gate, NULL, preparation->rate);
	prepare_bite(&settings->bite, params, preparation->rate);
}

static void update_drone(struct node *node, const struct block *block)
{
	const struct oscillator_settings *settings = node->settings;
	struct oscillator_state *state = node->state;
	struct voice *voice = &state->voices[0];
	bool sounding = voice->droning && voice->contour.stage != CONTOUR_RELEASE &&
			voice->contour.stage != CONTOUR_IDLE;
	bool wanted = !settings->sequenced && !state->played;
	if (wanted && !sounding) {
		oscillator_start_voice(node, 0, &(struct note){.velocity = 1, .relative = true},
				       block);
		voice->droning = true;
	} else if (!wanted && sounding) {
		contour_release(&voice->contour);
	}
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct oscillator_settings *settings = node->settings;
	struct oscillator_state *state = node->state;
	oscillator_let_go(state);
	state->gains_rest = false;
	for (uint32_t left = state->active; left; left &= left - 1)
		state->voices[__builtin_ctz(left)].in_tune = false;
	update_drone(node, block);
	if (!previous || (!state->bites && settings->bite.mix > 0))
		drive_start(&state->bite, &settings->bite, previous);
	state->bites |= settings->bite.mix > 0;
	if (previous)
		return;
	for (size_t i = 0; i < (size_t)PARTIALS * WAVES; i++)
		smooth_jump(&state->gains[i / WAVES][i % WAVES],
			    settings->gains[i / WAVES][i % WAVES]);
}

static bool plays_key(const struct voice *voice, const struct note *note)
{
	return !voice->droning && voice->note.key == note->key &&
	       voice->note.relative == note->relative;
}

/* The voice that already has this key, else the quietest. */
static int choose_voice(const struct oscillator_state *state, const struct note *note)
{
	int chosen = 1;
	float least = INFINITY;
	for (int i = 1; i < VOICES; i++) {
		const struct voice *voice = &state->voices[i];
		bool active = state->active >> i & 1;
		if (active && plays_key(voice, note))
			return i;
		float level = voice->contour.stage == CONTOUR_ATTACK ? 1 : voice->contour.level;
		if ((active ? level : -1) < least) {
			least = active ? level : -1;
			chosen = i;
		}
	}
	return chosen;
}

static void play_event(struct node *node, const struct event *event, const struct block *block)
{
	struct oscillator_state *state = node->state;
	const struct note *note = &event->note;
	if (event->kind == EVENT_NOTE_ON) {
		state->played |= !note->relative;
		update_drone(node, block);
		oscillator_start_voice(node, note->mono ? 0 : choose_voice(state, note), note,
				       block);
	}
	for (uint32_t left = state->active; event->kind == EVENT_NOTE_OFF && left;
	     left &= left - 1) {
		struct voice *voice = &state->voices[__builtin_ctz(left)];
		if (plays_key(voice, note))
			contour_release(&voice->contour);
	}
}

static void update_terms(struct oscillator_state *state, const struct oscillator_settings *settings)
{
	state->term_count = 0;
	state->gains_rest = true;
	for (uint8_t partial = 0; partial < PARTIALS; partial++) {
		for (uint8_t wave = 0; wave < WAVES; wave++) {
			struct ramp gain =
				smooth_step(&state->gains[partial][wave],
					    settings->gains[partial][wave], settings->smoothing);
			state->gains_rest &=
				gain.from == gain.to && gain.to == settings->gains[partial][wave];
			if (gain.from != 0 || gain.to != 0)
				state->terms[state->term_count++] =
					(struct term){partial, wave, gain};
		}
	}
}

static void bite(struct node *node)
{
	const struct oscillator_settings *settings = node->settings;
	struct oscillator_state *state = node->state;
	drive_process(&state->bite, &settings->bite, &node->out, &node->out);
	state->bites = state->bite.fade > 0;
}

static void play_voices(struct node *node, const struct block *block)
{
	struct oscillator_state *state = node->state;
	if (state->held.on)
		oscillator_let_go(state);
	if (!state->gains_rest)
		update_terms(state, node->settings);
	node->out.channels = 0;
	uint32_t from = 0;
	for (const struct event *event = node->events; event; event = event->next) {
		oscillator_add_voices(node, from, event->offset, block);
		play_event(node, event, block);
		from = event->offset;
	}
	oscillator_add_voices(node, from, BLOCK_FRAMES, block);
	if (state->term_count == 0)
		node->out.channels = 0;
	if (state->bites)
		bite(node);
	oscillator_hold(state);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++) {
		struct oscillator_state *state = nodes[i]->state;
		if (state->held.on && !nodes[i]->events)
			oscillator_play_held(&state->held, &nodes[i]->out);
		else
			play_voices(nodes[i], block);
	}
}

const struct module oscillator_module = {
	.settings_size = sizeof(struct oscillator_settings),
	.state_size = sizeof(struct oscillator_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
