/* Connections: the sound that flows along each, or the pulses of a controller. */
#include "model/mapping.h"
#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/beam.h"
#include "ui-cairo/paint/sprites.h"

/* Every line has the same scales, so that pitch and level can be compared by eye. */
#define POINTS_PER_UNIT 560
#define FULL_SCALE 0.095
#define DRIVE 2.6 /* quiet sounds show, and loud ones keep off their neighbours */
#define TRIGGER_POINTS 256
#define WAVE_POINTS (SIGNALS_MAX_POINTS - TRIGGER_POINTS)
#define TAPER 0.05
#define CENTRE_TAPER 0.2 /* where all the lines meet */

#define LINE_WIDTH 0.0042
#define DASH 0.03
#define PULSE_UNITS_PER_BEAT 0.42
#define MOST_PULSES 64

static struct beam beam_for(const struct connection *connection, struct color accent)
{
	if (connection->hard)
		return (struct beam){COLOR_HARDLINK, COLOR_HARDLINK, LINE_WIDTH * 1.15};
	/* Only a hardlink may look red. */
	bool reddish = accent.red > 1.5 * fmax(accent.green, accent.blue);
	struct color halo = reddish ? color_mix(accent, COLOR_ICE, 0.55) : accent;
	return (struct beam){color_mix(halo, COLOR_WHITE, 0.8), halo, LINE_WIDTH};
}

/* As on an oscilloscope, starting at the steepest rise through zero makes a tone stand still. */
static size_t find_trigger(const float *points)
{
	size_t best = SIGNALS_MAX_POINTS - 1;
	float steepest = 0;
	for (size_t i = best; i >= WAVE_POINTS; i--) {
		float rise = points[i] - points[i - 1];
		if (points[i - 1] < 0 && points[i] >= 0 && rise > 1.1F * steepest) {
			steepest = rise;
			best = i;
		}
	}
	return best;
}

static void draw_wave(struct canvas *canvas, const struct view *view, int32_t id,
		      struct segment line, const struct beam *beam)
{
	float wave[SIGNALS_MAX_POINTS];
	signals_wave(view->signals, id, wave, SIGNALS_MAX_POINTS);
	size_t newest = find_trigger(wave);
	double length = point_distance(line.from, line.to);
	struct point across = {(line.to.y - line.from.y) / length,
			       (line.from.x - line.to.x) / length};
	double end_taper =
		point_length(line.to) < OUTPUT_RADIUS ? fmin(CENTRE_TAPER, length / 2) : TAPER;
	struct point points[WAVE_POINTS + 1];
	size_t count = MIN((size_t)(length * POINTS_PER_UNIT) + 1, WAVE_POINTS);
	for (size_t i = 0; i < count; i++) {
		double along = (double)i / POINTS_PER_UNIT;
		double open = clamp_unit(
			fmin(along / TAPER, (double)(count - 1 - i) / POINTS_PER_UNIT / end_taper));
		double height =
			FULL_SCALE * tanh(DRIVE * wave[newest - i]) * open * open * (3 - 2 * open);
		points[i] = point_add(point_between(line.from, line.to, along / length),
				      (struct point){across.x * height, across.y * height});
	}
	points[count] = line.to;
	beam_trace(canvas, beam, points, count + 1);
}

static void draw_dashes(struct canvas *canvas, struct segment line, struct color color)
{
	double dashes[] = {DASH * 0.45, DASH * 0.55};
	cairo_set_dash(canvas->cr, dashes, 2, 0);
	canvas_line(canvas, line.from, line.to, LINE_WIDTH, color);
	cairo_set_dash(canvas->cr, NULL, 0, 0);
}

static void draw_pulse(struct canvas *canvas, struct segment line, double age_beats,
		       double strength, struct color color)
{
	double share = age_beats * PULSE_UNITS_PER_BEAT / point_distance(line.from, line.to);
	if (share > 1 || strength <= 0)
		return;
	struct point at = point_between(line.from, line.to, share);
	sprite_glow(canvas, at, 0.036, color_faded(color, strength));
	canvas_dot(canvas, at, 0.003 + 0.005 * strength, color_mix(color, COLOR_WHITE, 0.8));
}

/* One pulse leaves with each step that plays. */
static void draw_notes(struct canvas *canvas, const struct view *view,
		       const struct tangible *sequencer, struct segment line, struct color color)
{
	const struct sequence *sequence = &sequencer->sequences[tangible_current_part(sequencer)];
	double position = signals_progress(view->signals, sequencer->id) * SEQUENCE_STEPS;
	for (int back = 0; back < MOST_PULSES && position >= 0; back++) {
		int step = ((int)position + MOST_PULSES - back) % SEQUENCE_STEPS;
		if (anatomy_ring_is_on(sequencer, step))
			draw_pulse(canvas, line,
				   (fraction(position) + back) *
					   mapping_step_beats(sequence->speed),
				   sequence->volumes[step], color);
	}
}

/* A steady stream, which swells with the control signal. */
static void draw_stream(struct canvas *canvas, const struct view *view, int32_t id,
			struct segment line, struct color color)
{
	const double per_beat = 6;
	float value = 0;
	signals_wave(view->signals, id, &value, 1);
	double newest = fraction(signals_beat(view->signals) * per_beat);
	for (int back = 0; back < MOST_PULSES; back++)
		draw_pulse(canvas, line, (newest + back) / per_beat, 0.25 + 0.75 * fabsf(value),
			   color);
}

static void draw_connection(struct canvas *canvas, const struct view *view,
			    const struct connection *connection, struct segment line)
{
	const struct tangible *source = scene_find(view->scene, connection->from);
	struct color accent = color_accent(source->color);
	struct color color = connection->hard ? COLOR_HARDLINK : accent;
	if (connection->muted) {
		draw_dashes(canvas, line, connection->hard ? color : color_white(0.55));
	} else if (connection->kind == CONNECTION_AUDIO) {
		struct beam beam = beam_for(connection, accent);
		draw_wave(canvas, view, source->id, line, &beam);
	} else {
		canvas_line(canvas, line.from, line.to, LINE_WIDTH * (connection->hard ? 1 : 0.6),
			    color_faded(color, connection->hard ? 1 : 0.55));
		if (source->type == TYPE_SEQUENCER)
			draw_notes(canvas, view, source, line, color);
		else
			draw_stream(canvas, view, source->id, line, color);
	}
}

static void draw_lines(struct canvas *canvas, const struct view *view, void *state)
{
	for (size_t i = 0; i < MIN(view->scene->connections->len, MAX_DETAILED); i++) {
		const struct connection *connection = scene_connection(view->scene, i);
		struct segment line;
		if (anatomy_line(view->scene, connection, &line))
			draw_connection(canvas, view, connection, line);
	}
}

const struct layer line_layer = {draw_lines};
