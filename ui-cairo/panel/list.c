/* The scrolling list. */
#include "ui-cairo/draw/icons.h"
#include "ui-cairo/panel/form.h"

#define LINE_HEIGHT 32
#define BAR_WIDTH 26
#define LINES_PER_NOTCH 3

static void draw_line(const struct form *form, struct box box, struct list_line line)
{
	struct color color = line.lit ? COLOR_INK : color_white(0.88);
	double indent = line.glyph ? 36 : 12;
	double middle = box_centre(box).y;
	if (line.lit)
		form_plate(form, box_inset(box, 2), FORM_RADIUS - 2, form->accent);
	if (line.glyph)
		icon_draw_glyph(form->canvas, line.glyph, (struct point){box.x + 19, middle}, 8,
				line.lit ? color : form->accent);
	form_text(
		form, (struct point){box.x + indent, middle},
		(struct text_style){FORM_TEXT, color, ALIGN_LEFT, box.width - indent - 8, line.lit},
		line.text);
}

static void draw_lines(const struct form *form, struct box box, const struct list *list, int first)
{
	form_plate(form, box, FORM_RADIUS, FORM_WELL);
	for (int i = 0; i < MIN(list->shown, list->count - first); i++)
		draw_line(form,
			  (struct box){box.x, box.y + i * LINE_HEIGHT, box.width, LINE_HEIGHT},
			  list->line(form, first + i, list->data));
	if (list->count == 0 && list->when_empty)
		form_text(form, box_centre(box),
			  (struct text_style){FORM_TEXT, color_white(0.5), ALIGN_CENTRE, box.width},
			  list->when_empty);
}

static int scroll_by_bar(const struct form *form, struct box bar, const struct list *list,
			 int first)
{
	int last = list->count - list->shown;
	double thumb = fmax(bar.height * list->shown / list->count, 30);
	struct box held = {bar.x, bar.y + (bar.height - thumb) * first / last, bar.width, thumb};
	form_plate(form, bar, FORM_RADIUS, FORM_WELL);
	form_plate(form, box_inset(held, 7), FORM_RADIUS, color_white(0.45));
	const struct form_touch *touch = form_grip(form, bar);
	if (!touch)
		return first;
	return (int)lround(last * (touch->at.y - bar.y - thumb / 2) / (bar.height - thumb));
}

static int scroll_by_touch(struct form_touch *touch, int first)
{
	if (touch->phase == PHASE_WHEEL)
		return first - (int)lround(touch->notches * LINES_PER_NOTCH);
	if (touch->phase == PHASE_DOWN)
		touch->memory = first;
	return touch->strayed
		       ? touch->memory - (int)lround((touch->at.y - touch->start.y) / LINE_HEIGHT)
		       : first;
}

int widget_list(struct form *form, const struct list *list)
{
	struct box box = form_row(form, list->shown * LINE_HEIGHT);
	int last = MAX(list->count - list->shown, 0);
	int first = CLAMP(form->view->panel.scroll, 0, last);
	int scroll = last > 0 ? scroll_by_bar(form, form_cut(&box, BAR_WIDTH), list, first) : first;
	if (form->canvas)
		draw_lines(form, box, list, first);
	if (!form->touch)
		return -1;
	if (box_holds(box, form->touch->start))
		scroll = scroll_by_touch(form->touch, first);
	form->changing->panel.scroll = CLAMP(scroll, 0, last);
	int index = first + (int)((form->touch->start.y - box.y) / LINE_HEIGHT);
	return form_tapped(form, box) && !form->touch->strayed && index < list->count ? index : -1;
}
