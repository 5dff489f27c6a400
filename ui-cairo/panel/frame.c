#include "ui-cairo/panel/frame.h"

#include "ui-cairo/draw/body.h"
#include "ui-cairo/draw/icons.h"
#include "ui-cairo/panel/panel.h"

#define HEADER_HEIGHT 40
#define TAB_HEIGHT 34

static int pages_of(const struct view *view, const struct page *pages[MAX_PAGES])
{
	const struct tangible *tangible = view->panel.sheet == SHEET_OBJECT
						  ? scene_find(view->scene, view->panel.subject)
						  : NULL;
	return tangible ? pages_for(tangible, pages) : 0;
}

const struct page *frame_page(const struct view *view)
{
	const struct page *pages[MAX_PAGES];
	int count = pages_of(view, pages);
	return count ? pages[MIN(view->panel.page, count - 1)] : NULL;
}

void frame_turn_to(struct view *view, int page)
{
	view->panel.page = page;
	view->panel.scroll = view->panel.choice = 0;
	view->panel.revision++;
	const struct page *shown = frame_page(view);
	if (shown && shown->on_open)
		shown->on_open(view);
}

static struct box header_button(struct box *row)
{
	struct box box = form_cut(row, FORM_ROW);
	return (struct box){box.x, box.y + (box.height - FORM_ROW) / 2, FORM_ROW, FORM_ROW};
}

static void build_object_buttons(const struct form *form, struct box *row)
{
	const struct tangible *tangible = form->tangible;
	enum role role = tangible_spec(tangible)->role;
	if (widget_glyph_button(form, header_button(row), GLYPH_BIN, false))
		EDIT(form->changing, form->touch->tag, VERB_DELETE, tangible->id);
	if (role != ROLE_GLOBAL && role != ROLE_NONE &&
	    widget_glyph_button(form, header_button(row), GLYPH_MUTE, tangible->muted))
		EDIT(form->changing, form->touch->tag, VERB_MUTE, tangible->id, !tangible->muted);
}

/* Dragging the title moves the panel. */
static void build_header(struct form *form, const char *title)
{
	struct box row = form_row(form, HEADER_HEIGHT);
	if (widget_glyph_button(form, header_button(&row), GLYPH_CLOSE, false))
		form->changing->panel.sheet = SHEET_NONE;
	if (form->tangible)
		build_object_buttons(form, &row);
	double indent = form->tangible ? 48 : 2;
	double middle = box_centre(row).y;
	if (form->tangible && form->canvas)
		body_draw(form->canvas, body_of(form->tangible, 18),
			  (struct point){row.x + 19, middle});
	form_text(form, (struct point){row.x + indent, middle},
		  (struct text_style){19, COLOR_WHITE, ALIGN_LEFT, row.width - indent, true},
		  title);
	const struct form_touch *touch = form_grip(form, row);
	if (touch && touch->phase == PHASE_MOVE) {
		struct point *origin = &form->changing->panel.origin;
		origin->x += (touch->at.x - touch->start.x) * form->view->layout.pt;
		origin->y += (touch->at.y - touch->start.y) * form->view->layout.pt;
	}
	form->rest.y += 4;
}

static void build_subtypes(struct form *form)
{
	const struct type_spec *spec = tangible_spec(form->tangible);
	if (spec->subtype_count < 2)
		return;
	struct box row = form_row(form, 32);
	for (int i = 0; i < spec->subtype_count; i++) {
		if (widget_button(form, form_column(row, i, spec->subtype_count),
				  units_subtype(spec, i).text, i == form->tangible->subtype))
			form_set_text(form, "subtype", spec->subtypes[i].name);
	}
}

static void build_tabs(struct form *form)
{
	const struct page *pages[MAX_PAGES];
	int count = pages_of(form->view, pages);
	if (count < 2)
		return;
	struct box row = form_row(form, TAB_HEIGHT);
	double bottom = row.y + row.height;
	form_plate(form, (struct box){row.x, bottom - 1, row.width, 1}, 0, color_white(0.12));
	for (int i = 0; i < count; i++) {
		struct box tab = form_column(row, i, count);
		bool lit = i == MIN(form->view->panel.page, count - 1);
		form_text(form, box_centre(tab),
			  (struct text_style){FORM_TEXT, color_white(lit ? 1 : 0.55), ALIGN_CENTRE,
					      tab.width, lit},
			  pages[i]->title);
		if (lit)
			form_plate(form, (struct box){tab.x, bottom - 2.5, tab.width, 2.5}, 1,
				   form->accent);
		if (form_tapped(form, tab))
			frame_turn_to(form->changing, i);
	}
	form->rest.y += 4;
}

static void build_object(struct form *form)
{
	const struct page *page = frame_page(form->view);
	form->accent = color_mix(color_accent(form->tangible->color), COLOR_WHITE, 0.15);
	build_header(form, tangible_type_name(form->tangible));
	build_subtypes(form);
	build_tabs(form);
	if (page)
		page->build(form);
}

double frame_build(struct form *form)
{
	const struct panel *panel = &form->view->panel;
	form->accent = COLOR_ICE;
	form->rest = (struct box){FRAME_PADDING, FRAME_PADDING, PANEL_WIDTH_PT - 2 * FRAME_PADDING};
	form->tangible =
		panel->sheet == SHEET_OBJECT ? scene_find(form->view->scene, panel->subject) : NULL;
	if (form->tangible) {
		build_object(form);
	} else if (panel->sheet == SHEET_NEW) {
		build_header(form, dock_corner_name(panel->subject));
		sheet_build_new(form);
	} else if (panel->sheet == SHEET_HELP) {
		build_header(form, "How to play");
		sheet_build_help(form);
	}
	return form->rest.y - FORM_GAP + FRAME_PADDING;
}
