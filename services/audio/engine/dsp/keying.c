#include "audio/engine/dsp/keying.h"

#include <math.h>

#define EFFECT_PATIENCE_SECONDS 4

void keying_prepare(struct keying_settings *settings, const struct preparation *preparation)
{
	settings->sequenced = preparation->sequenced;
	settings->fade_step = (float)(1 / (CROSSFADE_SECONDS * preparation->rate));
	if (tangible_spec(preparation->tangible)->role == ROLE_EFFECT)
		settings->patience_blocks =
			(uint32_t)(EFFECT_PATIENCE_SECONDS * preparation->rate / BLOCK_FRAMES);
	contour_shape_init(&settings->shape, &preparation->tangible->envelope, preparation->rate);
}

static void play(struct keying *keying, const struct event *event)
{
	if (event->kind != EVENT_NOTE_ON && event->kind != EVENT_NOTE_OFF)
		return;
	unsigned long key = (unsigned long)lroundf(event->note.key) % 128;
	uint64_t bit = UINT64_C(1) << key % 64;
	if (event->kind == EVENT_NOTE_ON) {
		keying->held[key / 64] |= bit;
		keying->played |= !event->note.relative;
		contour_trigger(&keying->contour, event->note.velocity);
		return;
	}
	keying->held[key / 64] &= ~bit;
	if (!keying->held[0] && !keying->held[1])
		contour_release(&keying->contour);
}

void keying_render(struct keying *keying, const struct keying_settings *settings,
		   const struct event *events, float *levels)
{
	uint32_t from = 0;
	for (const struct event *event = events; event; event = event->next) {
		contour_render(&keying->contour, &settings->shape, levels + from,
			       event->offset - from);
		play(keying, event);
		from = event->offset;
	}
	contour_render(&keying->contour, &settings->shape, levels + from, BLOCK_FRAMES - from);
}

void keying_gate(struct keying *keying, const struct keying_settings *settings,
		 const struct event *events, float *levels)
{
	keying_render(keying, settings, events, levels);
	keying->idle_blocks = keying->contour.stage == CONTOUR_IDLE ? keying->idle_blocks + 1 : 0;
	if (settings->patience_blocks && keying->idle_blocks > settings->patience_blocks)
		keying->played = false;
	bool gripping = settings->sequenced || keying->played;
	if (gripping && keying->grip == 1)
		return;
	float step = gripping ? settings->fade_step : -settings->fade_step;
	for (int i = 0; i < BLOCK_FRAMES; i++) {
		float grip = keying->grip = CLAMP(keying->grip + step, 0, 1);
		levels[i] = 1 + (levels[i] - 1) * grip * grip * (3 - 2 * grip);
	}
}

float keying_gate_end(struct keying *keying, const struct keying_settings *settings,
		      const struct event *events)
{
	float levels[BLOCK_FRAMES];
	keying_gate(keying, settings, events, levels);
	return levels[BLOCK_FRAMES - 1];
}
