/* A take that is running: its button lights up, and its time shows at the head of the table. */
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/paint/text.h"

#define BLINKS_PER_SECOND 3
#define STOP_SIDE 0.03

static void *follow(struct view *view)
{
	recording_follow(view);
	return NULL;
}

static void draw_button(struct canvas *canvas, struct point at, double opacity)
{
	struct box stop = {at.x - STOP_SIDE / 2, at.y - STOP_SIDE / 2, STOP_SIDE, STOP_SIDE};
	sprite_glow(canvas, at, 1.6 * DOCK_ITEM_RADIUS, color_faded(COLOR_HARDLINK, 0.6 * opacity));
	canvas_dot(canvas, at, 0.037, color_faded(COLOR_HARDLINK, opacity));
	canvas_plate(canvas, stop, 0.004, color_white(opacity));
}

static void draw_recording(struct canvas *canvas, const struct view *view, void *state)
{
	const struct recording *recording = &view->recording;
	struct text_style style = {14 * view->layout.pt, COLOR_AMBER, ALIGN_CENTRE, 1.6};
	if (recording->problem && recording->problem[0] && !view->kiosk)
		text_pill(canvas, (struct point){0, -0.81}, style, recording->problem);
	if (!recording->on)
		return;
	double blink = 0.6 + 0.4 * cos(TAU * BLINKS_PER_SECOND * view->now_seconds);
	for (int i = 0; i < view->dock.spot_count; i++) {
		if (view->dock.spots[i].kind == SPOT_RECORD)
			draw_button(canvas, view->dock.spots[i].centre,
				    recording->armed ? blink : 1);
	}
	int seconds = (int)CLAMP(recording->seconds, 0, INT32_MAX);
	g_autofree char *words = recording->armed ? g_strdup("Recording from the next bar")
						  : g_strdup_printf("Recording  %d:%02d",
								    seconds / 60, seconds % 60);
	style.color = color_mix(COLOR_HARDLINK, COLOR_WHITE, 0.35);
	style.bold = true;
	text_pill(canvas, (struct point){0, -0.92}, style, words);
}

const struct layer recording_layer = {draw_recording, follow};
