/* A Sequencer's pattern: the pitches of its steps, or the tenori's grid. */
#include "ui-cairo/draw/icons.h"
#include "ui-cairo/panel/pages.h"

#define GUTTER 30
#define ROLL_REACH 12 /* semitones each way */
#define ROLL_LINES (2 * ROLL_REACH + 1)
#define ROLL_LINE_HEIGHT 8
#define GRID_LINE_HEIGHT 20
#define FASTEST_SPEED 0
#define SPEED_CHOICES 6

static int preset_of(const struct form *form)
{
	return tangible_current_part(form->tangible);
}

static const struct sequence *sequence_of(const struct form *form)
{
	return &form->tangible->sequences[preset_of(form)];
}

static int playing_step(const struct form *form)
{
	return (int)floor(signals_progress(form->view->signals, form->tangible->id) *
			  SEQUENCE_STEPS);
}

/* A row of the sixteen steps, after a label. */
static struct box step_row(struct form *form, double height, const char *label)
{
	struct box row = form_row(form, height);
	form_text(form, (struct point){row.x, box_centre(row).y},
		  (struct text_style){11, color_white(0.55)}, label);
	return (struct box){row.x + GUTTER, row.y, row.width - GUTTER, height};
}

static int cell_at(double position, double start, double length, int count)
{
	return MIN((int)(clamp_unit((position - start) / length) * count), count - 1);
}

static int step_at(struct box row, struct point at)
{
	return cell_at(at.x, row.x, row.width, SEQUENCE_STEPS);
}

static struct color well_color(const struct form *form, int step)
{
	if (step == playing_step(form))
		return color_white(0.2);
	return color_white(step / 4 % 2 ? 0.05 : 0.09);
}

static struct color note_color(const struct form *form, int step)
{
	return step == playing_step(form) ? COLOR_WHITE : form->accent;
}

static void build_volumes(struct form *form)
{
	struct box row = step_row(form, 36, "Vol");
	for (int step = 0; step < SEQUENCE_STEPS; step++) {
		struct box bar = form_column(row, step, SEQUENCE_STEPS);
		form_plate(form, bar, 3, FORM_WELL);
		bar.height *= sequence_of(form)->volumes[step];
		bar.y += row.height - bar.height;
		form_plate(form, bar, 3,
			   color_faded(form->accent,
				       anatomy_ring_is_on(form->tangible, step) ? 0.6 : 0.14));
	}
	const struct form_touch *touch = form_grip(form, row);
	if (touch && touch->phase != PHASE_UP)
		form_set(form, clamp_unit(1 - (touch->at.y - row.y) / row.height),
			 "sequence.%d.volumes.%d", preset_of(form), step_at(row, touch->at));
}

static void build_speed(struct form *form)
{
	struct box row = step_row(form, 30, "Step");
	for (int i = 0; i < SPEED_CHOICES; i++) {
		int speed = FASTEST_SPEED + i;
		if (widget_button(form, form_column(row, i, SPEED_CHOICES),
				  units_thirty_seconds(exp2(speed)).text,
				  sequence_of(form)->speed == speed))
			form_set(form, speed, "sequence.%d.speed", preset_of(form));
	}
}

static void draw_roll_note(const struct form *form, struct box column, int step, int top)
{
	int semitones = (int)lround(12 * sequence_of(form)->step_frequencies[step]);
	int line = CLAMP(top - semitones, 0, ROLL_LINES - 1);
	bool on = anatomy_ring_is_on(form->tangible, step);
	struct box note = {column.x, column.y + line * ROLL_LINE_HEIGHT, column.width,
			   ROLL_LINE_HEIGHT};
	form_plate(form, note, 3, on ? note_color(form, step) : color_white(0.16));
	if (on && semitones)
		form_text(form, (struct point){box_centre(note).x, note.y + (line < 2 ? 17 : -8)},
			  (struct text_style){10, color_white(0.85), ALIGN_CENTRE},
			  units_words("%+d", semitones).text);
}

/* The roll shows two octaves; the page's choice moves them. */
static void build_roll(struct form *form)
{
	int top = ROLL_REACH + 12 * form->view->panel.choice;
	struct box roll = step_row(form, ROLL_LINES * ROLL_LINE_HEIGHT, "");
	for (int line = 0; line < ROLL_LINES; line += 12)
		form_plate(form,
			   (struct box){roll.x, roll.y + line * ROLL_LINE_HEIGHT, roll.width,
					ROLL_LINE_HEIGHT},
			   2, color_white(0.05));
	for (int step = 0; step < SEQUENCE_STEPS && form->canvas; step++) {
		struct box column = form_column(roll, step, SEQUENCE_STEPS);
		form_plate(form, column, 3, well_color(form, step));
		draw_roll_note(form, column, step, top);
	}
	const struct form_touch *touch = form_grip(form, roll);
	if (touch && touch->phase != PHASE_UP) {
		int step = step_at(roll, touch->start);
		int semitones = top - cell_at(touch->at.y, roll.y, roll.height, ROLL_LINES);
		form_set(form, semitones / 12.0, "sequence.%d.step_frequencies.%d", preset_of(form),
			 step);
		form_set(form, 1, "sequence.%d.steps.%d", preset_of(form), step);
	}
	struct box up = {roll.x - GUTTER, roll.y, GUTTER - 4, 44};
	struct box down = {up.x, roll.y + roll.height - up.height, up.width, up.height};
	form_text(form, (struct point){box_centre(up).x, box_centre(roll).y},
		  (struct text_style){11, color_white(0.55), ALIGN_CENTRE},
		  units_words(top == ROLL_REACH ? "%d" : "%+d", top - ROLL_REACH).text);
	int shift = widget_glyph_button(form, up, GLYPH_UP, false) -
		    widget_glyph_button(form, down, GLYPH_DOWN, false);
	if (shift)
		form->changing->panel.choice = CLAMP(form->view->panel.choice + shift, -4, 4);
}

/* A finger paints with the opposite of the first cell that it touches. */
static void build_switches(struct form *form)
{
	struct box row = step_row(form, 26, "On");
	for (int step = 0; step < SEQUENCE_STEPS; step++)
		form_plate(form, form_column(row, step, SEQUENCE_STEPS), 4,
			   anatomy_ring_is_on(form->tangible, step) ? note_color(form, step)
								    : well_color(form, step));
	struct form_touch *touch = form_grip(form, row);
	if (!touch || touch->phase == PHASE_UP)
		return;
	int step = step_at(row, touch->at);
	if (touch->phase == PHASE_DOWN)
		touch->memory = !anatomy_ring_is_on(form->tangible, step);
	form_set(form, touch->memory, "sequence.%d.steps.%d", preset_of(form), step);
}

static void build_steps(struct form *form)
{
	widget_param(form, form_row(form, 30), SEQUENCER_CURRENT_TRACK);
	if (form->tangible->subtype != SEQUENCER_RANDOM)
		build_roll(form);
	build_switches(form);
	build_volumes(form);
	build_speed(form);
}

static void build_grid_row(const struct form *form, struct box line, int row)
{
	const struct sequence *sequence = sequence_of(form);
	bool enabled = sequence->rows[row] >= 0.5;
	struct box label = {line.x - GUTTER, line.y, GUTTER - 4, line.height};
	form_plate(form, label, 4, color_faded(form->accent, enabled ? 0.22 : 0.04));
	form_text(form, box_centre(label),
		  (struct text_style){11, color_white(enabled ? 0.9 : 0.35), ALIGN_CENTRE},
		  units_words(row ? "+%d" : "%d", row).text);
	if (form_tapped(form, label))
		form_set(form, !enabled, "sequence.%d.rows.%d", preset_of(form), row);
	for (int step = 0; step < SEQUENCE_STEPS && form->canvas; step++) {
		bool on = sequence->tenori[row][step] >= 0.5;
		form_plate(form, form_column(line, step, SEQUENCE_STEPS), 4,
			   color_faded(on ? note_color(form, step) : well_color(form, step),
				       enabled ? 1 : 0.3));
	}
}

static void build_grid(struct form *form)
{
	widget_param(form, form_row(form, 30), SEQUENCER_CURRENT_TRACK);
	struct box grid = step_row(form, TENORI_ROWS * GRID_LINE_HEIGHT, "");
	for (int row = 0; row < TENORI_ROWS; row++)
		build_grid_row(form,
			       (struct box){grid.x,
					    grid.y + grid.height - (row + 1) * GRID_LINE_HEIGHT,
					    grid.width, GRID_LINE_HEIGHT - 3},
			       row);
	struct form_touch *touch = form_grip(form, grid);
	if (touch && touch->phase != PHASE_UP && box_holds(grid, touch->at)) {
		int row = TENORI_ROWS - 1 - cell_at(touch->at.y, grid.y, grid.height, TENORI_ROWS);
		int step = step_at(grid, touch->at);
		if (touch->phase == PHASE_DOWN)
			touch->memory = sequence_of(form)->tenori[row][step] < 0.5;
		form_set(form, touch->memory, "sequence.%d.tenori%d.%d", preset_of(form), row,
			 step);
	}
	build_volumes(form);
	build_speed(form);
}

static bool has_steps(const struct tangible *tangible)
{
	return tangible->type == TYPE_SEQUENCER && tangible->subtype != SEQUENCER_TENORI;
}

static bool has_grid(const struct tangible *tangible)
{
	return tangible->type == TYPE_SEQUENCER && tangible->subtype == SEQUENCER_TENORI;
}

const struct page steps_page = {"Steps", has_steps, build_steps};
const struct page grid_page = {"Grid", has_grid, build_grid};
