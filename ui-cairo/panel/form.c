#include "ui-cairo/panel/form.h"

#include "ui-cairo/draw/icons.h"

#define PADDING 12

struct box form_row(struct form *form, double height)
{
	struct box row = {form->rest.x, form->rest.y, form->rest.width, height};
	form->rest.y += height + FORM_GAP;
	return row;
}

struct box form_column(struct box row, int index, int count)
{
	double gap = count > 8 ? FORM_GAP / 2.0 : FORM_GAP;
	double pitch = (row.width + gap) / count;
	return (struct box){row.x + index * pitch, row.y, pitch - gap, row.height};
}

struct box form_cut(struct box *row, double width)
{
	row->width -= width + FORM_GAP;
	return (struct box){row->x + row->width + FORM_GAP, row->y, width, row->height};
}

struct form_touch *form_grip(const struct form *form, struct box box)
{
	struct form_touch *touch = form->touch;
	return touch && touch->phase != PHASE_WHEEL && box_holds(box, touch->start) ? touch : NULL;
}

bool form_tapped(const struct form *form, struct box box)
{
	const struct form_touch *touch = form_grip(form, box);
	return touch && touch->phase == PHASE_UP && (!touch->strayed || box_holds(box, touch->at));
}

void form_plate(const struct form *form, struct box box, double radius, struct color color)
{
	if (form->canvas && box.width > 0 && box.height > 0)
		canvas_plate(form->canvas, box, radius, color);
}

void form_text(const struct form *form, struct point at, struct text_style style, const char *text)
{
	if (form->canvas)
		text_draw(form->canvas, at, style, text);
}

void form_set(const struct form *form, double value, const char *name_format, ...)
{
	va_list args;
	va_start(args, name_format);
	g_autofree char *name = g_strdup_vprintf(name_format, args);
	va_end(args);
	edits_set(form->changing, form->touch->tag, form->tangible->id, name, value);
}

void form_set_text(const struct form *form, const char *name, const char *text)
{
	edits_set_text(form->changing, form->touch->tag, form->tangible->id, name, text);
}

void widget_heading(struct form *form, const char *text)
{
	struct box row = form_row(form, 16);
	form_text(form, (struct point){row.x + 2, row.y + 10},
		  (struct text_style){12, color_white(0.55), ALIGN_LEFT, row.width, true}, text);
}

bool widget_button(const struct form *form, struct box box, const char *label, bool lit)
{
	form_plate(form, box, FORM_RADIUS, lit ? form->accent : FORM_WELL);
	form_text(form, box_centre(box),
		  (struct text_style){FORM_TEXT - 1, lit ? COLOR_INK : color_white(0.85),
				      ALIGN_CENTRE, box.width - 2, lit},
		  label);
	return form_tapped(form, box);
}

bool widget_glyph_button(const struct form *form, struct box box, const char *glyph, bool lit)
{
	form_plate(form, box, FORM_RADIUS, lit ? form->accent : FORM_WELL);
	if (form->canvas)
		icon_draw_glyph(form->canvas, glyph, box_centre(box), 8.5,
				lit ? COLOR_INK : color_white(0.85));
	return form_tapped(form, box);
}

bool widget_toggle(const struct form *form, struct box box, const char *label, bool on)
{
	double middle = box_centre(box).y;
	struct box track = {box.x + box.width - 34 - PADDING / 1.5, middle - 10, 34, 20};
	form_plate(form, box, FORM_RADIUS, FORM_WELL);
	form_plate(form, track, 10, on ? form->accent : color_white(0.16));
	form_plate(form, (struct box){track.x + (on ? 16 : 2), middle - 8, 16, 16}, 8,
		   on ? COLOR_INK : color_white(0.75));
	form_text(form, (struct point){box.x + PADDING, middle},
		  (struct text_style){FORM_TEXT, color_white(0.85), ALIGN_LEFT,
				      track.x - box.x - PADDING},
		  label);
	return form_tapped(form, box);
}

int widget_choice(const struct form *form, struct box box, const char *const *labels, int count,
		  int chosen)
{
	int tapped = -1;
	for (int i = 0; i < count; i++) {
		if (widget_button(form, form_column(box, i, count), labels[i], i == chosen))
			tapped = i;
	}
	return tapped;
}

static void draw_slider(const struct form *form, struct box box, const struct slider *slider)
{
	struct canvas *canvas = form->canvas;
	double from = box.x + box.width * slider->origin;
	double to = box.x + box.width * clamp_unit(slider->travel);
	double middle = box_centre(box).y;
	form_plate(form, box, FORM_RADIUS, FORM_WELL);
	cairo_save(canvas->cr);
	cairo_rectangle(canvas->cr, fmin(from, to), box.y, fabs(to - from), box.height);
	cairo_clip(canvas->cr);
	form_plate(form, box, FORM_RADIUS, color_faded(form->accent, 0.26));
	cairo_restore(canvas->cr);
	double mark = CLAMP(to, box.x + FORM_RADIUS + 2, box.x + box.width - FORM_RADIUS - 2);
	form_plate(form, (struct box){mark - 7, box.y + box.height - 3.5, 14, 3.5}, 2,
		   form->accent);

	struct text_style value = {FORM_TEXT, COLOR_WHITE, ALIGN_RIGHT, box.width - 2 * PADDING,
				   true};
	struct text_style label = {FORM_TEXT, color_white(0.8), ALIGN_LEFT};
	label.max_width = fmax(value.max_width - text_width(canvas, value, slider->value) - 4, 1);
	text_draw(canvas, (struct point){box.x + PADDING, middle}, label, slider->label);
	text_draw(canvas, (struct point){box.x + box.width - PADDING, middle}, value,
		  slider->value);
}

bool widget_slider(const struct form *form, struct box box, struct slider *slider)
{
	const struct form_touch *touch = form->touch;
	if (form->canvas)
		draw_slider(form, box, slider);
	if (!touch || !box_holds(box, touch->start) || touch->phase == PHASE_UP)
		return false;
	double notch = slider->notch > 0 ? slider->notch : 0.01;
	slider->travel =
		clamp_unit(touch->phase == PHASE_WHEEL ? slider->travel + touch->notches * notch
						       : (touch->at.x - box.x) / box.width);
	return true;
}

void widget_meter(const struct form *form, struct box box, double level)
{
	struct box lit = box;
	if (box.height > box.width) {
		lit.height *= clamp_unit(level);
		lit.y += box.height - lit.height;
	} else {
		lit.width *= clamp_unit(level);
	}
	form_plate(form, box, 2, FORM_WELL);
	form_plate(form, lit, 2, level >= 1 ? COLOR_AMBER : form->accent);
}
