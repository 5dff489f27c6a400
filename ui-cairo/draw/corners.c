/* The dock, and the fingers with what they carry from it. */
#include "ui-cairo/draw/body.h"
#include "ui-cairo/draw/icons.h"
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/paint/text.h"
#include "ui-cairo/view/units.h"

#define BUTTON_RADIUS 0.037

struct button {
	const char *glyph;
	const char *name;
	bool alarming;
};

static const struct button bin = {GLYPH_BIN, "Delete", true};
static const struct button buttons[] = {
	[SPOT_MORE] = {GLYPH_MORE, "More"},       [SPOT_NEW] = {GLYPH_PLUS, "New object"},
	[SPOT_UNDO] = {GLYPH_UNDO, "Undo"},       [SPOT_REDO] = {GLYPH_REDO, "Redo"},
	[SPOT_SAVE] = {GLYPH_SAVE, "Save"},       [SPOT_HELP] = {GLYPH_HELP, "How to play"},
	[SPOT_RECORD] = {GLYPH_RECORD, "Record"},
};

static void draw_button(struct canvas *canvas, const void *data)
{
	const struct button *button = data;
	struct point centre = {0, 0};
	struct color color = button->alarming ? COLOR_HARDLINK : COLOR_ICE;
	canvas_dot(canvas, centre, BUTTON_RADIUS, color_faded(color, button->alarming ? 0.5 : 0.1));
	canvas_circle(canvas, centre, BUTTON_RADIUS);
	canvas_stroke(canvas, 0.002, color_faded(color, 0.3));
	icon_draw_glyph(canvas, button->glyph, centre, BUTTON_RADIUS / 2, color_white(0.9));
}

/* The object that a finger holds off the table, or NULL. */
static const struct tangible *carried_by(const struct view *view, const struct mark *mark)
{
	const struct tangible *held = mark->down ? scene_find(view->scene, mark->held) : NULL;
	return held && held->docked ? held : NULL;
}

/* With NO_ID, whether anything is. */
static bool is_carried(const struct view *view, int32_t id)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		const struct tangible *carried = carried_by(view, &view->marks[i]);
		if (carried && (id == NO_ID || carried->id == id))
			return true;
	}
	return false;
}

static void draw_spot(struct canvas *canvas, const struct view *view, const struct spot *spot,
		      bool pointed)
{
	double opacity = pointed ? 1 : 0.9;
	const struct tangible *tangible = scene_find(view->scene, spot->id);
	if (tangible) {
		body_show(canvas, body_of(tangible, DOCK_ITEM_RADIUS), spot->centre,
			  is_carried(view, spot->id) ? 0.2 : opacity);
	} else if (spot->kind != SPOT_OBJECT) {
		const struct button *button = spot->kind == SPOT_NEW && is_carried(view, NO_ID)
						      ? &bin
						      : &buttons[spot->kind];
		struct sprite sprite = {
			button->name, {-0.04, -0.04, 0.08, 0.08}, draw_button, button};
		sprite_show(canvas, &sprite, spot->centre, opacity);
	}
}

static void draw_hint(struct canvas *canvas, const struct view *view, const struct spot *spot)
{
	const struct tangible *tangible = scene_find(view->scene, spot->id);
	const char *name = tangible ? tangible_type_name(tangible) : buttons[spot->kind].name;
	struct text_style style = {14 * view->layout.pt, COLOR_WHITE,
				   spot->centre.x < 0 ? ALIGN_LEFT : ALIGN_RIGHT, 0.5};
	if (name)
		text_pill(canvas, point_polar(0.96, point_angle(spot->centre)), style, name);
}

static void draw_tray(struct canvas *canvas, const struct view *view, int corner)
{
	double angle = dock_corner_angle(corner);
	canvas_arc(canvas, DOCK_TRAY_RADIUS, angle - DOCK_TRAY_HALF_ANGLE,
		   angle + DOCK_TRAY_HALF_ANGLE, 2.5 * DOCK_ITEM_RADIUS,
		   (struct color){0.045, 0.065, 0.125, 1});
	for (int i = 0; i < view->dock.spot_count; i++) {
		if (view->dock.spots[i].corner == corner && view->dock.spots[i].kind == SPOT_OBJECT)
			return;
	}
	cairo_save(canvas->cr);
	cairo_rotate(canvas->cr, angle - copysign(TAU / 4, sin(angle)));
	text_draw(canvas, (struct point){0, copysign(DOCK_TRAY_RADIUS, sin(angle))},
		  (struct text_style){0.028, color_white(0.35), ALIGN_CENTRE},
		  dock_corner_name(corner));
	cairo_restore(canvas->cr);
}

static void draw_dock(struct canvas *canvas, const struct view *view, void *state)
{
	for (int corner = 0; corner < DOCK_CORNERS; corner++)
		draw_tray(canvas, view, corner);
	const struct spot *pointed = dock_spot_at(&view->dock, view->pointer);
	for (int i = 0; i < view->dock.spot_count; i++)
		draw_spot(canvas, view, &view->dock.spots[i], pointed == &view->dock.spots[i]);
	if (pointed && !is_carried(view, NO_ID))
		draw_hint(canvas, view, pointed);
}

static void draw_finger(struct canvas *canvas, const struct view *view, const struct mark *mark)
{
	const struct tangible *carried = carried_by(view, mark);
	for (int i = 1; mark->cutting && i < mark->trail_count; i++) {
		double fresh = 1 - (double)i / TRAIL_POINTS;
		canvas_line(canvas, mark->trail[i - 1], mark->trail[i], 0.008 * fresh,
			    color_white(0.7 * fresh));
	}
	sprite_glow(canvas, mark->trail[0], 0.06, color_white(0.55));
	if (carried)
		body_show(canvas, body_of(carried, TANGIBLE_RADIUS), mark->trail[0], 0.8);
}

static void draw_fingers(struct canvas *canvas, const struct view *view, void *state)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		if (view->marks[i].down)
			draw_finger(canvas, view, &view->marks[i]);
	}
}

const struct layer dock_layer = {draw_dock};
const struct layer finger_layer = {draw_fingers};
