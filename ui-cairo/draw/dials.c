#include "ui-cairo/draw/dials.h"

#include "ui-cairo/draw/body.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/paint/text.h"
#include "ui-cairo/view/anatomy.h"
#include "ui-cairo/view/units.h"

#define ARC_WIDTH 0.0075
#define STEP_WIDTH 0.014
#define TRACK color_white(0.2)
#define SEGMENT_GAP 0.028 /* of the arc, at each end of a segment */
#define PROGRESS_RADIUS 0.036

/* All that the drawing depends on, and so its sprite's key. Shares are in thousandths. */
struct look {
	uint32_t color;
	int16_t left; /* a share, or the chosen segment; -1 for no arc */
	int16_t right;
	int16_t segments;
	int16_t ring_count;
	int16_t key; /* a Tonalizer's */
	int16_t ring[SEQUENCE_STEPS]; /* a volume; -1 for off */
};

static int16_t thousandths(double share)
{
	return (int16_t)lround(1000 * clamp_unit(share));
}

static int16_t arc_share(const struct tangible *tangible, enum side side)
{
	int index = anatomy_arc_param(tangible, side);
	if (index == NO_PARAM)
		return -1;
	if (side == SIDE_LEFT && anatomy_segments(tangible))
		return (int16_t)tangible_current_part(tangible);
	return thousandths(
		param_to_travel(&tangible_spec(tangible)->params[index], tangible->params[index]));
}

static void read_look(struct look *look, const struct tangible *tangible)
{
	memset(look, 0, sizeof(*look));
	look->color = tangible->color;
	look->left = arc_share(tangible, SIDE_LEFT);
	look->right = arc_share(tangible, SIDE_RIGHT);
	look->segments = (int16_t)anatomy_segments(tangible);
	look->ring_count = (int16_t)anatomy_ring_count(tangible);
	int part = look->ring_count ? tangible_current_part(tangible) : 0;
	if (tangible->type == TYPE_TONALIZER)
		look->key = (int16_t)lround(tangible->tones[part].key);
	for (int i = 0; i < look->ring_count; i++) {
		if (!anatomy_ring_is_on(tangible, i))
			look->ring[i] = -1;
		else if (tangible->type == TYPE_SEQUENCER)
			look->ring[i] = thousandths(tangible->sequences[part].volumes[i]);
	}
}

static void stroke_arc(struct canvas *canvas, enum side side, double from, double to, double width,
		       struct color color)
{
	canvas_arc(canvas, ARC_RADIUS, anatomy_arc_angle(side, from), anatomy_arc_angle(side, to),
		   width, color);
}

static void draw_triangle(struct canvas *canvas, double travel)
{
	cairo_t *cr = canvas->cr;
	cairo_save(cr);
	cairo_rotate(cr, anatomy_arc_angle(SIDE_LEFT, travel));
	cairo_move_to(cr, ARC_RADIUS + 0.008, 0);
	cairo_rel_line_to(cr, 0.014, -0.009);
	cairo_rel_line_to(cr, 0, 0.018);
	canvas_fill(canvas, COLOR_WHITE);
	cairo_restore(cr);
}

static void draw_segments(struct canvas *canvas, const struct look *look)
{
	for (int i = 0; i < look->segments; i++)
		stroke_arc(canvas, SIDE_LEFT, (double)i / look->segments + SEGMENT_GAP,
			   (i + 1.0) / look->segments - SEGMENT_GAP, ARC_WIDTH,
			   i == look->left ? COLOR_WHITE : color_white(0.28));
	if (!look->ring_count)
		draw_triangle(canvas, (look->left + 0.5) / look->segments);
}

static void draw_level(struct canvas *canvas, double travel, struct color color)
{
	stroke_arc(canvas, SIDE_LEFT, 0, 1, ARC_WIDTH, TRACK);
	stroke_arc(canvas, SIDE_LEFT, 0, travel, ARC_WIDTH, color);
}

static void draw_slider(struct canvas *canvas, double travel, struct color color)
{
	struct point dot = point_polar(ARC_RADIUS, anatomy_arc_angle(SIDE_RIGHT, travel));
	stroke_arc(canvas, SIDE_RIGHT, 0, 1, ARC_WIDTH / 2, TRACK);
	stroke_arc(canvas, SIDE_RIGHT, 0, travel, ARC_WIDTH / 2, color);
	canvas_glow(canvas, dot, 0.028, color);
	canvas_dot(canvas, dot, 0.0105, COLOR_WHITE);
}

static void draw_step(struct canvas *canvas, int index, double volume, struct color color)
{
	double angle = anatomy_ring_angle(SEQUENCE_STEPS, index);
	double inner = RING_RADIUS - STEP_WIDTH / 2;
	canvas_line(canvas, point_polar(inner, angle),
		    point_polar(inner + RING_REACH * 0.85 * volume, angle), STEP_WIDTH, color);
}

static void draw_steps(struct canvas *canvas, const struct look *look, struct color color)
{
	canvas_arc(canvas, RING_RADIUS + 0.004, 0, TAU, 0.046, color_faded(COLOR_INK, 0.3));
	for (int i = 0; i < SEQUENCE_STEPS; i++) {
		struct point at = point_polar(RING_RADIUS - STEP_WIDTH / 2,
					      anatomy_ring_angle(SEQUENCE_STEPS, i));
		if (look->ring[i] >= 0)
			draw_step(canvas, i, look->ring[i] / 1000.0, color);
		else
			canvas_dot(canvas, at, 0.0062, color_white(i % 4 ? 0.26 : 0.45));
	}
}

static void draw_notes(struct canvas *canvas, const struct look *look, struct color color)
{
	for (int i = 0; i < SCALE_NOTES; i++) {
		bool on = look->ring[i] >= 0;
		struct point at = point_polar(RING_RADIUS, anatomy_ring_angle(SCALE_NOTES, i));
		struct text_style style = {0.019, on ? COLOR_INK : color_white(0.5), ALIGN_CENTRE,
					   .bold = true};
		canvas_dot(canvas, at, 0.0195, on ? color : color_white(0.1));
		text_draw(canvas, at, style, units_pitch_class(look->key + i));
	}
}

static void draw_look(struct canvas *canvas, const void *data)
{
	const struct look *look = data;
	struct color color = color_mix(color_accent(look->color), COLOR_WHITE, 0.35);
	if (look->segments)
		draw_segments(canvas, look);
	else if (look->left >= 0)
		draw_level(canvas, look->left / 1000.0, color);
	if (look->right >= 0)
		draw_slider(canvas, look->right / 1000.0, color);
	if (look->ring_count == SEQUENCE_STEPS)
		draw_steps(canvas, look, color_accent(look->color));
	else if (look->ring_count)
		draw_notes(canvas, look, color);
}

void dials_show(struct canvas *canvas, const struct tangible *tangible)
{
	struct look look;
	read_look(&look, tangible);
	g_autofree char *key = g_base64_encode((const guchar *)&look, sizeof(look));
	double reach = anatomy_reach(tangible) + 0.012;
	struct sprite sprite = {key, {-reach, -reach, 2 * reach, 2 * reach}, draw_look, &look};
	sprite_show(canvas, &sprite, anatomy_centre(tangible), 1);
}

static void draw_playhead(struct canvas *canvas, const struct tangible *sequencer, double progress)
{
	int step = (int)(progress * SEQUENCE_STEPS) % SEQUENCE_STEPS;
	const struct sequence *sequence = &sequencer->sequences[tangible_current_part(sequencer)];
	bool on = anatomy_ring_is_on(sequencer, step);
	struct point at = point_polar(RING_RADIUS + (on ? 0.004 : -STEP_WIDTH / 2),
				      anatomy_ring_angle(SEQUENCE_STEPS, step));
	sprite_glow(canvas, at, 0.055, color_white(on ? 0.9 : 0.45));
	draw_step(canvas, step, on ? sequence->volumes[step] : 0, COLOR_WHITE);
}

void dials_show_progress(struct canvas *canvas, const struct tangible *tangible, double progress)
{
	cairo_save(canvas->cr);
	cairo_translate(canvas->cr, tangible->x, tangible->y);
	if (tangible->type == TYPE_SEQUENCER) {
		draw_playhead(canvas, tangible, progress);
	} else if (tangible->type == TYPE_LOOP) {
		struct color ink = body_ink(tangible->color);
		canvas_arc(canvas, PROGRESS_RADIUS, 0, TAU, 0.0045, color_faded(ink, 0.2));
		canvas_arc(canvas, PROGRESS_RADIUS, -TAU / 4, (progress - 0.25) * TAU, 0.0045, ink);
	}
	cairo_restore(canvas->cr);
}
