/* A Loop's four slots, and the library from which they are filled. */
#include <string.h>

#include "ui-cairo/draw/icons.h"
#include "ui-cairo/panel/pages.h"

#define LIBRARY_LINES 9

static const char *state_of(const struct form *form, int slot)
{
	static const char *const words[] = {
		[ASSET_LOADING] = "loading",
		[ASSET_READY] = "",
		[ASSET_MISSING] = "missing",
		[ASSET_FAILED] = "unreadable",
	};
	const struct asset *asset = view_asset(form->view, form->tangible, slot);
	return asset && !form->view->kiosk ? words[asset->state] : "";
}

static void build_slot(struct form *form, int slot)
{
	const char *file = form->tangible->slots[slot].filename;
	const char *state = state_of(form, slot);
	bool chosen = slot == tangible_current_part(form->tangible);
	struct box row = form_row(form, FORM_ROW);
	if (file[0] && widget_glyph_button(form, form_cut(&row, FORM_ROW), GLYPH_CLOSE, false))
		edits_fill_slot(form->changing, form->touch->tag, form->tangible->id, slot, "");
	double middle = box_centre(row).y;
	struct color ink = chosen ? COLOR_INK : color_white(0.88);
	form_plate(form, row, FORM_RADIUS, chosen ? form->accent : FORM_WELL);
	form_text(form, (struct point){row.x + 18, middle},
		  (struct text_style){FORM_TEXT, color_faded(ink, 0.6), ALIGN_CENTRE, .bold = true},
		  units_words("%d", slot + 1).text);
	form_text(form, (struct point){row.x + 36, middle},
		  (struct text_style){FORM_TEXT, color_faded(ink, file[0] ? 1 : 0.55), ALIGN_LEFT,
				      row.width - (state[0] ? 120 : 44), chosen},
		  file[0] ? units_base_name(file) : "Empty");
	form_text(form, (struct point){row.x + row.width - 12, middle},
		  (struct text_style){12, chosen ? ink : COLOR_AMBER, ALIGN_RIGHT}, state);
	if (form_tapped(form, row))
		form_set(form, slot, "sample");
}

static void build_length(struct form *form)
{
	static const double lengths[] = {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128};
	const int last = G_N_ELEMENTS(lengths) - 1;
	int slot = tangible_current_part(form->tangible);
	double beats = form->tangible->slots[slot].beats;
	int index = 0;
	while (index < last && lengths[index] < beats)
		index++;
	struct words value = beats > 0 ? units_words("%g %s", beats, beats == 1 ? "beat" : "beats")
				       : units_words("As recorded");
	struct slider slider = {"Length", value.text, (double)index / last, 1.0 / last};
	if (widget_slider(form, form_row(form, FORM_ROW), &slider))
		form_set(form, lengths[lround(slider.travel * last)], "loop.%d.beats", slot);
}

static void build_slots(struct form *form)
{
	for (int slot = 0; slot < LOOP_SLOTS; slot++)
		build_slot(form, slot);
	build_length(form);
}

static struct list_line shelf_line(const struct form *form, int index, const void *data)
{
	const struct shelf *shelf = data;
	int folder_count = (int)shelf->folders->len;
	if (index < folder_count)
		return (struct list_line){GLYPH_FOLDER,
					  units_base_name(shelf->folders->pdata[index])};
	const char *file = shelf->files->pdata[index - folder_count];
	const char *playing = form->tangible->slots[tangible_current_part(form->tangible)].filename;
	return (struct list_line){GLYPH_SOUND, units_base_name(file), strcmp(file, playing) == 0};
}

static void build_trail(struct form *form, const char *folder)
{
	struct box row = form_row(form, 30);
	struct box name = form_cut(&row, row.width - 44 - FORM_GAP);
	form_text(form, (struct point){folder[0] ? name.x + 4 : row.x + 12, box_centre(name).y},
		  (struct text_style){FORM_TEXT, color_white(0.6), ALIGN_LEFT, name.width - 4},
		  folder[0] ? folder : "Tap a sound to put it in this slot");
	if (folder[0] && widget_glyph_button(form, row, GLYPH_BACK, false)) {
		g_autofree char *parent = g_path_get_dirname(folder);
		view_browse(form->changing, strcmp(parent, ".") == 0 ? "" : parent);
	}
}

static void build_library(struct form *form)
{
	const struct shelf *shelf = &form->view->shelf;
	widget_param(form, form_row(form, 30), LOOP_SAMPLE);
	build_trail(form, shelf->folder ? shelf->folder : "");
	int folder_count = (int)shelf->folders->len;
	struct list list = {folder_count + (int)shelf->files->len, LIBRARY_LINES, shelf_line, shelf,
			    shelf->arrived ? "No sounds here" : "Looking…"};
	int index = widget_list(form, &list);
	if (index >= folder_count)
		edits_fill_slot(form->changing, form->touch->tag, form->tangible->id,
				tangible_current_part(form->tangible),
				shelf->files->pdata[index - folder_count]);
	else if (index >= 0)
		view_browse(form->changing, shelf->folders->pdata[index]);
}

static void open_library(struct view *view)
{
	view_browse(view, view->shelf.folder ? view->shelf.folder : "");
}

static bool suits(const struct tangible *tangible)
{
	return tangible->type == TYPE_LOOP;
}

const struct page slots_page = {"Slots", suits, build_slots};
const struct page library_page = {"Library", suits, build_library, .on_open = open_library};
