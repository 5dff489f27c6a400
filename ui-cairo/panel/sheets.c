/* The sheets that are about no one object: what can be made, and how to play. */
#include "ui-cairo/draw/body.h"
#include "ui-cairo/panel/pages.h"
#include "ui-cairo/touch/keys.h"

#define TILES_IN_ROW 4
#define TILE_HEIGHT 72
#define HELP_LINE_HEIGHT 20

static void build_tile(const struct form *form, struct box tile, enum tangible_type type,
		       int subtype)
{
	const struct type_spec *spec = catalog_type(type);
	struct point centre = box_centre(tile);
	form_plate(form, tile, FORM_RADIUS, FORM_WELL);
	if (form->canvas)
		body_draw(form->canvas, (struct body){type, subtype, spec->color, 20},
			  (struct point){centre.x, centre.y - 10});
	form_text(form, (struct point){centre.x, centre.y + 25},
		  (struct text_style){12, color_white(0.85), ALIGN_CENTRE, tile.width - 2},
		  units_subtype(spec, subtype).text);
	if (form_tapped(form, tile)) {
		edits_make(form->changing, form->touch->tag, type, subtype);
		form->changing->panel.sheet = SHEET_NONE;
	}
}

static void build_type(struct form *form, enum tangible_type type)
{
	const struct type_spec *spec = catalog_type(type);
	struct box row = {0};
	widget_heading(form, spec->name);
	for (int subtype = 0; subtype < spec->subtype_count; subtype++) {
		if (subtype % TILES_IN_ROW == 0)
			row = form_row(form, TILE_HEIGHT);
		build_tile(form, form_column(row, subtype % TILES_IN_ROW, TILES_IN_ROW), type,
			   subtype);
	}
}

void sheet_build_new(struct form *form)
{
	for (enum tangible_type type = TYPE_OUTPUT + 1; type < TYPE_COUNT; type++) {
		if (dock_corner_of(catalog_type(type)->role) == form->view->panel.subject)
			build_type(form, type);
	}
}

static void build_help_line(struct form *form, double split, const char *what, const char *does)
{
	struct box row = form_row(form, HELP_LINE_HEIGHT - FORM_GAP);
	double middle = box_centre(row).y;
	form_text(form, (struct point){row.x + 2, middle},
		  (struct text_style){13, form->accent, ALIGN_LEFT, split - 8, true}, what);
	form_text(form, (struct point){row.x + split, middle},
		  (struct text_style){13, color_white(0.85), ALIGN_LEFT, row.width - split}, does);
}

void sheet_build_help(struct form *form)
{
	static const char *const gestures[][2] = {
		{"Drag from a corner", "Bring an object in"},
		{"Drag over the rim", "Put it away, or in the bin"},
		{"Two fingers, or wheel", "Turn: pitch, cutoff, slot"},
		{"Drag the dot", "Its level or amount"},
		{"Tap an object", "Open its panel"},
		{"Tap a step", "On or off; drag out for volume"},
		{"Stroke across a line", "Mute it, or bring it back"},
		{"Hold a line", "Mute it for that long"},
		{"Touch two objects", "Link them for good, or part them"},
		{"Drop a file", "A patch loads; a sound fills a Loop"},
	};
	const double split = 152;
	widget_heading(form, "Hands");
	for (size_t i = 0; i < G_N_ELEMENTS(gestures) - form->view->kiosk; i++)
		build_help_line(form, split, gestures[i][0], gestures[i][1]);
	widget_heading(form, "Keys");
	for (const struct key *key = keys; key->name; key++) {
		if (key->help && key_is_allowed(key, form->view))
			build_help_line(form, split, key->name, key->help);
	}
}
