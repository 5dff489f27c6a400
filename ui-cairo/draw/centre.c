/* The Output, and the ring that it sends out on each beat. */
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/beam.h"
#include "ui-cairo/paint/sprites.h"

#define RING_LIFE_BEATS 2

static bool starts_bar(const struct view *view, double beat)
{
	double meter = round(scene_global_param(view->scene, TYPE_TEMPO, TEMPO_METER));
	return fmod(floor(beat), meter) == 0;
}

static void draw_beats(struct canvas *canvas, const struct view *view, void *state)
{
	for (int i = 0; i < RING_LIFE_BEATS && signals_are_live(view->signals); i++) {
		double beat = signals_beat(view->signals) - i;
		double left = 1 - (fraction(beat) + i) / RING_LIFE_BEATS;
		bool bar = starts_bar(view, beat);
		double radius = OUTPUT_RADIUS + (bar ? 0.97 : 0.8) * (1 - pow(left, 1.5));
		beam_ring(canvas, radius, bar ? 0.09 : 0.05,
			  color_faded(COLOR_ICE, (bar ? 0.5 : 0.24) * pow(left, 1.4)));
	}
}

static void draw_centre(struct canvas *canvas, const struct view *view, void *state)
{
	struct point centre = {0, 0};
	double beat = signals_beat(view->signals);
	double pulse = signals_are_live(view->signals) ? exp(-4 * fraction(beat)) : 0;
	pulse *= starts_bar(view, beat) ? 1 : 0.55;
	sprite_glow(canvas, centre, 0.17, color_faded(COLOR_ICE, 0.6 + 0.4 * pulse));
	sprite_glow(canvas, centre, 0.075, COLOR_WHITE);
	canvas_dot(canvas, centre, OUTPUT_RADIUS * (0.85 + 0.35 * pulse), COLOR_WHITE);
}

const struct layer beat_layer = {draw_beats};
const struct layer centre_layer = {draw_centre};
