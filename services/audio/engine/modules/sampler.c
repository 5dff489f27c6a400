/* The Sampleplay. Its keyboard turns events into voices, the voices play into the buses of their
 * bank's mixer, and the mixer's first pair is the node's output. When the bank changes, the old
 * one's voices and mixer fade out together, well within the grace that its settings have. */
#include "audio/engine/modules/sampler.h"
#include "audio/engine/modules/modules.h"
#include "model/sampleplay.h"

#define AUDITION_SECONDS 0.4
#define AUDITION_VELOCITY (100 / 127.0F)
#define LEAVING_MIXERS 4

struct sampler_settings {
	struct mixer mixer;
	bool drums;
	int own_key; /* what placing or turning it plays */
	uint32_t auditions; /* rises each time that should happen */
	scale_mask scale;
	double midifreq;
	float gain;
	float smoothing;
	float fade_step;
};

struct sampler_state {
	bool awake;
	struct smooth gain;
	float direct_fade; /* of the pairs that pass through no connection */
	bool audition_due;
	int64_t audition_end; /* a frame, or 0 */
	size_t leaving_count;
	struct {
		struct mixer mixer;
		float fade;
	} leaving[LEAVING_MIXERS];
	struct keyboard keyboard;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct sampler_settings *settings = memory;
	const struct sampler_settings *previous = prepare_previous(preparation);
	const struct tangible *tangible = preparation->tangible;
	mixer_prepare(&settings->mixer, previous ? &previous->mixer : NULL, preparation);
	settings->drums = tangible->subtype == SAMPLEPLAY_DRUM;
	settings->midifreq = round(tangible->params[SAMPLEPLAY_MIDIFREQ]);
	settings->scale = settings->drums ? 0 : preparation->globals.scale;
	settings->own_key = sampleplay_key(false, settings->midifreq, settings->scale, 0);
	bool handled = previous ? previous->midifreq != settings->midifreq &&
					  previous->own_key != settings->own_key
				: !preparation->loading;
	settings->auditions =
		(previous ? previous->auditions : 0) + (handled && !preparation->sequenced);
	settings->gain = (float)tangible->params[SAMPLEPLAY_AMP];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->fade_step = fade_step_size(CROSSFADE_SECONDS, preparation->rate);
}

static void drop_leaving(struct sampler_state *state, size_t index)
{
	choir_sweep(&state->keyboard.choir, state->leaving[index].mixer.rig);
	state->leaving_count--;
	memmove(&state->leaving[index], &state->leaving[index + 1],
		(state->leaving_count - index) * sizeof(state->leaving[0]));
}

static void send_away(struct sampler_state *state, const struct mixer *mixer)
{
	if (!mixer->rig || !state->awake)
		return;
	if (state->leaving_count == LEAVING_MIXERS)
		drop_leaving(state, 0);
	state->leaving[state->leaving_count].mixer = *mixer;
	state->leaving[state->leaving_count++].fade = 1;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
	const struct sampler_settings *settings = node->settings;
	const struct sampler_settings *old = previous;
	struct sampler_state *state = node->state;
	/* After a fault the node has put out something, and its mixer may hold more of that. */
	bool faulted = !old && node->out.channels;
	if (faulted)
		mixer_reset(&settings->mixer);
	if (!old)
		state->direct_fade = node->heard;
	if (old && old->mixer.rig != settings->mixer.rig)
		send_away(state, &old->mixer);
	if (!old || old->mixer.rig != settings->mixer.rig)
		keyboard_use(&state->keyboard, settings->mixer.rig);
	mixer_adopt(&settings->mixer);
	state->audition_due |= !faulted && settings->auditions != (old ? old->auditions : 0);
}

static void audition(struct node *node, const struct block *block)
{
	const struct sampler_settings *settings = node->settings;
	struct sampler_state *state = node->state;
	/* No Sequencer sends this key, so its end is told from theirs. */
	struct event event = {
		.note = {.key = FLT_MAX, .velocity = AUDITION_VELOCITY, .relative = true}};
	if (state->audition_end && (state->audition_due || block->frame >= state->audition_end)) {
		keyboard_lift(&state->keyboard, &event, block);
		state->audition_end = 0;
	}
	if (!state->audition_due)
		return;
	keyboard_press(&state->keyboard, &event, (float)settings->own_key, settings->drums, block);
	state->audition_end = block->frame + (int64_t)(AUDITION_SECONDS * block->rate);
	state->audition_due = false;
}

static void play_event(struct node *node, const struct event *event, const struct block *block)
{
	const struct sampler_settings *settings = node->settings;
	struct keyboard *keyboard = &((struct sampler_state *)node->state)->keyboard;
	if (event->kind == EVENT_NOTE_ON && event->note.relative)
		keyboard_press(keyboard, event,
			       (float)sampleplay_key(settings->drums, settings->midifreq,
						     settings->scale, event->note.key),
			       settings->drums, block);
	else if (event->kind == EVENT_NOTE_ON)
		keyboard_press(keyboard, event, event->note.key, false, block);
	else if (event->kind == EVENT_NOTE_OFF)
		keyboard_lift(keyboard, event, block);
	else if (event->kind == EVENT_CC)
		keyboard_control(keyboard, event, block);
}

static void mix(struct node *node, struct signal *pairs, int pair_count)
{
	const struct sampler_settings *settings = node->settings;
	struct sampler_state *state = node->state;
	for (int i = 0; i < pair_count; i++)
		pairs[i].channels = 0;
	state->awake = state->keyboard.choir.count || state->leaving_count;
	if (settings->mixer.rig)
		state->awake |= mixer_process(&settings->mixer, (struct ramp){1, 1}, pairs,
					      pair_count, node->trace);
	for (size_t i = state->leaving_count; i-- > 0;) {
		struct ramp fade = fade_step(&state->leaving[i].fade, false, settings->fade_step);
		mixer_process(&state->leaving[i].mixer, fade, pairs, pair_count, NULL);
		if (fade.to == 0)
			drop_leaving(state, i);
	}
}

/* The engine finds a faulty node by its `out`, so a fault in another pair is shown there. */
static void send_direct(struct node *node, struct signal *pair, struct ramp gain, struct ramp fade,
			struct signal *to)
{
	signal_scale(pair, pair, gain);
	if (!isfinite(buffer_peak(pair->samples[0], (size_t)pair->channels * BLOCK_FRAMES)))
		node->out = *pair;
	signal_widen(to, pair->channels);
	for (int side = 0; side < pair->channels; side++) {
		FOR_EACH_VEC(i)
			vec_store(&to->samples[side][i],
				  vec_load(&to->samples[side][i]) +
					  vec_load(&pair->samples[side][i]) *
						  vec_smoothstep(ramp_at(fade, i)));
	}
}

static void process_node(struct node *node, struct block *block)
{
	const struct sampler_settings *settings = node->settings;
	struct sampler_state *state = node->state;
	if (state->audition_due || state->audition_end)
		audition(node, block);
	for (const struct event *event = node->events; event; event = event->next)
		play_event(node, event, block);
	node->out.channels = 0;
	struct ramp fade = fade_step(&state->direct_fade, node->heard, settings->fade_step);
	if (!state->awake)
		smooth_jump(&state->gain, settings->gain);
	if (!state->awake && !state->keyboard.choir.count)
		return;
	keyboard_settle(&state->keyboard, block);
	sampler_render_voices(&state->keyboard.choir, block);
	struct signal pairs[BANK_PAIRS];
	int pair_count = CLAMP(1 + block->extra_pair_count, 1, BANK_PAIRS);
	mix(node, pairs, pair_count);
	struct ramp gain = smooth_step(&state->gain, settings->gain, settings->smoothing);
	signal_scale(&node->out, &pairs[0], gain);
	for (int i = 1; i < pair_count; i++)
		send_direct(node, &pairs[i], gain, fade, &block->extra_pairs[i - 1]);
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	for (size_t i = 0; i < count; i++)
		process_node(nodes[i], block);
}

const struct module sampler_module = {
	.settings_size = sizeof(struct sampler_settings),
	.state_size = sizeof(struct sampler_state),
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
