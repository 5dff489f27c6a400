#include "ui-cairo/panel/panel.h"

#include "ui-cairo/draw/layers.h"
#include "ui-cairo/paint/sprites.h"
#include "ui-cairo/panel/frame.h"

#define MARGIN_PT 14
#define CORNER_PT 16
#define LIVE_HZ 20
/* A panel goes to the picture's edge if it then covers no more of the table than this. */
#define NEAREST_SIDE_X 0.97

static double height_pt(const struct view *view)
{
	return frame_build(&(struct form){view});
}

static double tallest_pt(const struct view *view)
{
	struct view trial = *view;
	double tallest = 0;
	for (trial.panel.page = 0; trial.panel.page < MAX_PAGES; trial.panel.page++)
		tallest = fmax(tallest, height_pt(&trial));
	return tallest;
}

static struct box kept_within(struct box box, struct box area)
{
	box.x = fmax(fmin(box.x, area.x + area.width - box.width), area.x);
	box.y = fmax(fmin(box.y, area.y + area.height - box.height), area.y);
	return box;
}

/* Beside its subject and towards the centre, which it leaves in view where it can. */
static struct box place_on_table(const struct view *view, struct box box)
{
	const struct panel *panel = &view->panel;
	const struct tangible *tangible =
		panel->sheet == SHEET_OBJECT ? scene_find(view->scene, panel->subject) : NULL;
	struct point anchor = {0, 0};
	double offset = 0;
	if (tangible && !tangible->docked) {
		anchor = anatomy_centre(tangible);
		offset = anatomy_reach(tangible) + 0.03 + box.width / 2;
	} else if (panel->sheet != SHEET_HELP) {
		int corner =
			tangible ? dock_corner_of(tangible_spec(tangible)->role) : panel->subject;
		anchor = point_polar(0.2, dock_corner_angle(corner));
	}
	box.x = anchor.x - copysign(offset, anchor.x) - box.width / 2;
	box.y = anchor.y - box.height / 2;
	return box;
}

void panel_open(struct view *view, enum sheet sheet, int32_t subject, bool on_table)
{
	view->panel = (struct panel){sheet, subject, .revision = view->panel.revision};
	frame_turn_to(view, 0);
	double pt = view->layout.pt;
	struct box area = on_table ? (struct box){-1, -1, 2, 2} : view->layout.visible;
	area = box_inset(area, MARGIN_PT * pt);
	struct box box = {0, 0, PANEL_WIDTH_PT * pt, tallest_pt(view) * pt};
	box.x = area.x + area.width - box.width;
	box.y = -box.height / 2;
	if (box.x < NEAREST_SIDE_X)
		box = place_on_table(view, box);
	box = kept_within(box, area);
	view->panel.origin = (struct point){box.x, box.y};
}

void panel_toggle(struct view *view, enum sheet sheet, int32_t subject, bool on_table)
{
	if (view->panel.sheet == sheet && view->panel.subject == subject)
		view->panel.sheet = SHEET_NONE;
	else
		panel_open(view, sheet, subject, on_table);
}

bool panel_turn_to(struct view *view, const char *title)
{
	for (int page = 0; page < MAX_PAGES; page++) {
		view->panel.page = page;
		if (frame_page(view) && g_ascii_strcasecmp(frame_page(view)->title, title) == 0) {
			frame_turn_to(view, page);
			return true;
		}
	}
	frame_turn_to(view, 0);
	return false;
}

struct box panel_box(const struct view *view)
{
	if (view->panel.sheet == SHEET_NONE)
		return (struct box){0};
	double pt = view->layout.pt;
	struct point origin = view->panel.origin;
	return kept_within(
		(struct box){origin.x, origin.y, PANEL_WIDTH_PT * pt, height_pt(view) * pt},
		view->layout.visible);
}

struct point panel_locate(const struct view *view, struct point point)
{
	struct box box = panel_box(view);
	return (struct point){(point.x - box.x) / view->layout.pt,
			      (point.y - box.y) / view->layout.pt};
}

void panel_touch(struct view *view, struct form_touch *touch)
{
	struct box box = panel_box(view);
	view->panel.origin = (struct point){box.x, box.y};
	frame_build(&(struct form){view, .touch = touch, .changing = view});
	view->panel.revision++;
}

static void draw_sheet(struct canvas *canvas, const void *data)
{
	const struct view *view = data;
	struct box box = {0, 0, PANEL_WIDTH_PT, height_pt(view)};
	cairo_scale(canvas->cr, view->layout.pt, view->layout.pt);
	canvas_rounded(canvas, box, CORNER_PT);
	canvas_fill(canvas, (struct color){0.04, 0.06, 0.13, 1});
	canvas_rounded(canvas, box_inset(box, 0.5), CORNER_PT);
	canvas_stroke(canvas, 1, color_faded(COLOR_ICE, 0.28));
	frame_build(&(struct form){view, .canvas = canvas});
}

/* What moves on the page although the scene does not. */
static int64_t moment_of(const struct view *view, const struct tangible *tangible)
{
	const struct page *page = frame_page(view);
	if (page && page->live)
		return (int64_t)(view->now_seconds * LIVE_HZ);
	if (tangible && tangible->type == TYPE_SEQUENCER)
		return (int64_t)floor(signals_progress(view->signals, tangible->id) *
				      SEQUENCE_STEPS);
	return 0;
}

static void draw_panel(struct canvas *canvas, const struct view *view, void *state)
{
	const struct panel *panel = &view->panel;
	if (panel->sheet == SHEET_NONE)
		return;
	const struct tangible *tangible =
		panel->sheet == SHEET_OBJECT ? scene_find(view->scene, panel->subject) : NULL;
	g_autofree char *key =
		g_strdup_printf("panel %u %" G_GUINT64_FORMAT " %" G_GINT64_FORMAT, panel->revision,
				tangible ? tangible->stamp : 0, moment_of(view, tangible));
	struct box box = panel_box(view);
	struct sprite sprite = {key, {0, 0, box.width, box.height}, draw_sheet, view};
	sprite_show(canvas, &sprite, (struct point){box.x, box.y}, 1);
}

const struct layer panel_layer = {draw_panel};
