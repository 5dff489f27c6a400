/* The envelope: a curve with three handles, and a slider for each value. */
#include "ui-cairo/panel/pages.h"

#define GRAPH_HEIGHT 140
#define GRAPH_MARGIN 16
#define STAGE_SHARE 0.28
/* Times are spread logarithmically from about the knee to the longest. */
#define KNEE_MS 8.0
#define LONGEST_MS 8000.0

enum stage {
	ATTACK,
	DECAY,
	RELEASE,
	STAGE_COUNT,
};

static const struct {
	const char *label;
	const char *field;
	int end; /* the point at which it ends */
} stages[STAGE_COUNT] = {{"Attack", "attack", 1}, {"Decay", "decay", 2}, {"Release", "release", 4}};

static double stage_ms(const struct envelope *envelope, enum stage stage)
{
	int end = stages[stage].end;
	return fmax(envelope->points_x[end] - envelope->points_x[end - 1], 0) *
	       envelope->duration_ms;
}

static double travel_of(double ms)
{
	return clamp_unit(log1p(ms / KNEE_MS) / log1p(LONGEST_MS / KNEE_MS));
}

static void set_stage(const struct form *form, enum stage stage, double travel)
{
	form_set(form, round(KNEE_MS * expm1(clamp_unit(travel) * log1p(LONGEST_MS / KNEE_MS))),
		 "envelope.%s", stages[stage].field);
}

static void set_sustain(const struct form *form, double level)
{
	form_set(form, clamp_unit(level), "envelope.points_y.2");
	form_set(form, clamp_unit(level), "envelope.points_y.3");
}

static void plot(const struct envelope *envelope, struct box box,
		 struct point points[ENVELOPE_POINTS])
{
	double width = STAGE_SHARE * box.width;
	points[0].x = box.x;
	points[1].x = points[0].x + width * travel_of(stage_ms(envelope, ATTACK));
	points[2].x = points[1].x + width * travel_of(stage_ms(envelope, DECAY));
	points[3].x = box.x + box.width - width;
	points[4].x = points[3].x + width * travel_of(stage_ms(envelope, RELEASE));
	for (int i = 0; i < ENVELOPE_POINTS; i++)
		points[i].y = box.y + box.height * (1 - envelope->points_y[i]);
}

static void draw_curve(const struct form *form, struct box box, const struct point *points)
{
	struct canvas *canvas = form->canvas;
	double bottom = box.y + box.height;
	canvas_line(canvas, (struct point){box.x, bottom},
		    (struct point){box.x + box.width, bottom}, 1, color_white(0.15));
	canvas_line(canvas, (struct point){points[3].x, box.y}, (struct point){points[3].x, bottom},
		    1, color_white(0.15));
	for (int i = 0; i < ENVELOPE_POINTS; i++)
		cairo_line_to(canvas->cr, points[i].x, points[i].y);
	canvas_shade(canvas, box.y, color_faded(form->accent, 0.42), bottom,
		     color_faded(form->accent, 0.04));
	canvas_stroke(canvas, 2.5, form->accent);
	for (int stage = 0; stage < STAGE_COUNT; stage++) {
		canvas_dot(canvas, points[stages[stage].end], 11, color_faded(form->accent, 0.3));
		canvas_dot(canvas, points[stages[stage].end], 6, COLOR_WHITE);
	}
}

/* Of two handles in one place, the decay's is to the right. */
static enum stage nearest_handle(const struct point *points, struct point at)
{
	enum stage nearest = ATTACK;
	double least = INFINITY;
	for (enum stage stage = ATTACK; stage < STAGE_COUNT; stage++) {
		struct point handle = points[stages[stage].end];
		double distance =
			point_distance(at, (struct point){handle.x + (int)stage, handle.y});
		if (distance < least) {
			least = distance;
			nearest = stage;
		}
	}
	return nearest;
}

static void build_graph(struct form *form)
{
	struct box well = form_row(form, GRAPH_HEIGHT);
	struct box box = box_inset(well, GRAPH_MARGIN);
	struct point points[ENVELOPE_POINTS];
	plot(&form->tangible->envelope, box, points);
	form_plate(form, well, FORM_RADIUS, FORM_WELL);
	if (form->canvas)
		draw_curve(form, box, points);
	struct form_touch *touch = form_grip(form, well);
	if (touch && touch->phase == PHASE_DOWN)
		touch->memory = (int)nearest_handle(points, touch->at);
	if (!touch || touch->phase != PHASE_MOVE)
		return;
	enum stage stage = (enum stage)touch->memory;
	set_stage(form, stage,
		  (touch->at.x - points[stages[stage].end - 1].x) / (STAGE_SHARE * box.width));
	if (stage == DECAY)
		set_sustain(form, 1 - (touch->at.y - box.y) / box.height);
}

static void build_stage(const struct form *form, struct box box, enum stage stage)
{
	double ms = stage_ms(&form->tangible->envelope, stage);
	struct words value = units_milliseconds(ms);
	struct slider slider = {stages[stage].label, value.text, travel_of(ms), 0.02};
	if (widget_slider(form, box, &slider))
		set_stage(form, stage, slider.travel);
}

static void build(struct form *form)
{
	build_graph(form);
	struct box upper = form_row(form, FORM_ROW);
	struct box lower = form_row(form, FORM_ROW);
	build_stage(form, form_column(upper, 0, 2), ATTACK);
	build_stage(form, form_column(upper, 1, 2), DECAY);
	build_stage(form, form_column(lower, 1, 2), RELEASE);
	double level = form->tangible->envelope.points_y[2];
	struct words value = units_words("%.0f%%", 100 * level);
	struct slider sustain = {"Sustain", value.text, level};
	if (widget_slider(form, form_column(lower, 0, 2), &sustain))
		set_sustain(form, sustain.travel);
}

static bool suits(const struct tangible *tangible)
{
	return tangible_spec(tangible)->has_envelope;
}

const struct page envelope_page = {"Envelope", suits, build};
