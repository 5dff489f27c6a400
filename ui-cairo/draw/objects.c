/* The objects on the table: their glow under the lines, themselves over them, and their words. */
#include "ui-cairo/draw/body.h"
#include "ui-cairo/draw/dials.h"
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/paint/text.h"
#include "ui-cairo/view/units.h"

#define GLOW_RADIUS 0.19
#define NAME_PT 12
#define CAPTION_PT 15
#define LINE_CLEARANCE 0.035
#define MOST_NAMED 48

typedef void object_fn(struct canvas *canvas, const struct view *view,
		       const struct tangible *tangible);

/* `plain` may be NULL. */
static void for_each_placed(struct canvas *canvas, const struct view *view, object_fn *detailed,
			    object_fn *plain)
{
	int count = 0;
	for (size_t i = 0; i < view->scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(view->scene, i);
		if (!anatomy_is_placed(tangible) || point_length(anatomy_centre(tangible)) > 4)
			continue;
		object_fn *draw = count++ < MAX_DETAILED ? detailed : plain;
		if (draw)
			draw(canvas, view, tangible);
	}
}

static bool is_attended(const struct view *view, int32_t id)
{
	for (size_t i = 0; i < MAX_FINGERS; i++) {
		if (view->marks[i].down && view->marks[i].held == id)
			return true;
	}
	return view->panel.sheet == SHEET_OBJECT && view->panel.subject == id;
}

static void draw_glow(struct canvas *canvas, const struct view *view,
		      const struct tangible *tangible)
{
	double level = tangible->muted ? 0 : sqrt(signals_level(view->signals, tangible->id));
	double strength = is_attended(view, tangible->id) ? 1 : 0.5 + 0.5 * level;
	sprite_glow(canvas, anatomy_centre(tangible), GLOW_RADIUS,
		    color_faded(color_accent(tangible->color), strength));
}

static const struct asset *playing_asset(const struct view *view, const struct tangible *tangible)
{
	return view_asset(view, tangible,
			  tangible->type == TYPE_LOOP ? tangible_current_part(tangible) : 0);
}

static void draw_asset_badge(struct canvas *canvas, const struct view *view,
			     const struct tangible *tangible)
{
	const struct asset *asset = view->kiosk ? NULL : playing_asset(view, tangible);
	if (!asset || asset->state == ASSET_READY)
		return;
	cairo_save(canvas->cr);
	cairo_translate(canvas->cr, tangible->x, tangible->y - ARC_RADIUS);
	struct point centre = {0, 0};
	if (asset->state == ASSET_LOADING) {
		double angle = TAU * fraction(view->now_seconds);
		canvas_arc(canvas, 0.01, angle, angle + 0.7 * TAU, 0.004, COLOR_WHITE);
	} else {
		canvas_dot(canvas, centre, 0.0135, COLOR_AMBER);
		text_draw(canvas, centre,
			  (struct text_style){0.021, COLOR_INK, ALIGN_CENTRE, .bold = true}, "!");
	}
	cairo_restore(canvas->cr);
}

static void draw_object(struct canvas *canvas, const struct view *view,
			const struct tangible *tangible)
{
	struct body body = body_of(tangible, TANGIBLE_RADIUS);
	body.degrees = (int)lround(fmod(tangible->angle, 360));
	dials_show(canvas, tangible);
	body_show(canvas, body, anatomy_centre(tangible), 1);
	double progress = signals_progress(view->signals, tangible->id);
	if (progress >= 0)
		dials_show_progress(canvas, tangible, progress);
	draw_asset_badge(canvas, view, tangible);
}

static void draw_speck(struct canvas *canvas, const struct view *view,
		       const struct tangible *tangible)
{
	canvas_dot(canvas, anatomy_centre(tangible), 0.012, color_accent(tangible->color));
}

static double distance_to_box(struct point point, struct box box)
{
	struct point nearest = {CLAMP(point.x, box.x, box.x + box.width),
				CLAMP(point.y, box.y, box.y + box.height)};
	return point_distance(point, nearest);
}

/* A name is far wider than high, so its ends are looked at as well as its middle. */
static bool passes_near(struct segment line, struct box box)
{
	for (int halves = 0; halves <= 2; halves++) {
		struct point on_box = {box.x + halves * box.width / 2, box_centre(box).y};
		if (distance_to_box(segment_nearest(line, on_box), box) < LINE_CLEARANCE)
			return true;
	}
	return false;
}

static bool is_clear(const struct view *view, const struct tangible *owner, struct box box)
{
	for (size_t i = 0; i < view->scene->tangibles->len; i++) {
		const struct tangible *other = scene_at(view->scene, i);
		if (other != owner && anatomy_is_placed(other) &&
		    distance_to_box(anatomy_centre(other), box) < anatomy_reach(other))
			return false;
	}
	for (size_t i = 0; i < MIN(view->scene->connections->len, MAX_DETAILED); i++) {
		struct segment line;
		if (anatomy_line(view->scene, scene_connection(view->scene, i), &line) &&
		    passes_near(line, box))
			return false;
	}
	return distance_to_box((struct point){0, 0}, box) > 3 * OUTPUT_RADIUS;
}

static bool crowds(struct box box, const GArray *taken)
{
	for (size_t i = 0; i < taken->len; i++) {
		struct box other = g_array_index(taken, struct box, i);
		struct point here = box_centre(box);
		struct point there = box_centre(other);
		if (fabs(here.x - there.x) < (box.width + other.width) / 2 + 2 * box.height &&
		    fabs(here.y - there.y) < 2 * box.height)
			return true;
	}
	return false;
}

static struct words name_of(const struct tangible *tangible)
{
	struct words subtype = units_subtype(tangible_spec(tangible), tangible->subtype);
	if (tangible->type == TYPE_LFO)
		return units_words("%s LFO", subtype.text);
	return tangible->type == TYPE_UNKNOWN ? units_words("%s", tangible_type_name(tangible))
					      : subtype;
}

/* The name goes above, below or else beside, away from the centre for choice, and only where
 * there is room. */
static void draw_name(struct canvas *canvas, const struct view *view,
		      const struct tangible *tangible, GArray *taken)
{
	struct text_style style = {NAME_PT * view->layout.pt, color_white(0.66), ALIGN_CENTRE, 0.3};
	struct words name = name_of(tangible);
	double width = text_width(canvas, style, name.text);
	double drop = copysign(anatomy_reach(tangible) + 0.8 * style.size, tangible->y);
	double shift = copysign(anatomy_reach(tangible) + (width + style.size) / 2, tangible->x);
	const struct point places[] = {{0, drop}, {0, -drop}, {shift, 0}, {-shift, 0}};
	for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
		struct point at = {tangible->x + places[i].x, tangible->y + places[i].y};
		struct box box = {at.x - width / 2, at.y - style.size / 2, width, style.size};
		if (hypot(fabs(at.x) + width / 2, at.y) < 0.98 && is_clear(view, tangible, box) &&
		    !crowds(box, taken)) {
			g_array_append_val(taken, box);
			text_draw(canvas, at, style, name.text);
			return;
		}
	}
}

static void draw_caption(struct canvas *canvas, const struct view *view,
			 const struct tangible *tangible)
{
	double opacity = 0;
	const char *text = captions_get(view->captions, tangible->id, view->now_seconds, &opacity);
	if (!text)
		return;
	struct text_style style = {CAPTION_PT * view->layout.pt, color_white(opacity), ALIGN_LEFT,
				   0.7};
	struct point at = {tangible->x + anatomy_reach(tangible) + 0.012, tangible->y};
	double last_x = -view->layout.visible.x - text_width(canvas, style, text) - 2 * style.size;
	if (at.x > last_x)
		at = (struct point){last_x, at.y - copysign(anatomy_reach(tangible) + 0.03, at.y)};
	text_pill(canvas, at, style, text);
}

static void draw_glows(struct canvas *canvas, const struct view *view, void *state)
{
	for_each_placed(canvas, view, draw_glow, NULL);
}

static void draw_objects(struct canvas *canvas, const struct view *view, void *state)
{
	g_autoptr(GArray) taken = g_array_new(false, false, sizeof(struct box));
	for (size_t i = 0, tried = 0; i < view->scene->tangibles->len && tried < MOST_NAMED; i++) {
		if (anatomy_is_placed(scene_at(view->scene, i))) {
			draw_name(canvas, view, scene_at(view->scene, i), taken);
			tried++;
		}
	}
	for_each_placed(canvas, view, draw_object, draw_speck);
}

static void draw_captions(struct canvas *canvas, const struct view *view, void *state)
{
	for_each_placed(canvas, view, draw_caption, NULL);
}

const struct layer glow_layer = {draw_glows};
const struct layer object_layer = {draw_objects};
const struct layer caption_layer = {draw_captions};
