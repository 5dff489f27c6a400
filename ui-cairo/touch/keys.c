#include "ui-cairo/touch/keys.h"

#include "ui-cairo/panel/panel.h"

static void help(struct view *view)
{
	panel_toggle(view, SHEET_HELP, 0, false);
}

static void close_panel(struct view *view)
{
	view->panel.sheet = SHEET_NONE;
}

static void undo(struct view *view)
{
	EDIT(view, edits_begin(view), VERB_UNDO, 0);
}

static void redo(struct view *view)
{
	EDIT(view, edits_begin(view), VERB_REDO, 0);
}

/* The object under the pointer, else the one whose panel is open. */
static void delete_object(struct view *view)
{
	const struct tangible *pointed = view_object_near(view, view->pointer, ARC_RADIUS);
	const struct spot *spot = dock_spot_at(&view->dock, view->pointer);
	int32_t id = view->panel.sheet == SHEET_OBJECT ? view->panel.subject : NO_ID;
	if (!box_holds(panel_box(view), view->pointer) && (pointed || spot))
		id = pointed ? pointed->id : spot->id;
	if (id != NO_ID)
		EDIT(view, edits_begin(view), VERB_DELETE, id);
}

static void save(struct view *view)
{
	view->outlets.save(view->outlets.data);
}

static void fullscreen(struct view *view)
{
	view->outlets.toggle_fullscreen(view->outlets.data);
}

static void quit(struct view *view)
{
	view->outlets.quit(view->outlets.data);
}

const struct key keys[] = {
	{"?", "This sheet", help},
	{"F1", NULL, help},
	{"Escape", "Close the panel", close_panel},
	{"Ctrl+Z", "Undo", undo, .repeats = true},
	{"Ctrl+Shift+Z", "Redo", redo, .repeats = true},
	{"Ctrl+Y", NULL, redo, .repeats = true},
	{"Delete", "Delete the object you point at", delete_object},
	{"Backspace", NULL, delete_object},
	{"Ctrl+S", "Save a copy of the patch", save, .not_in_kiosk = true},
	{"R", "Start or stop recording", recording_toggle, .not_in_kiosk = true},
	{"F11", "Full screen", fullscreen, .not_in_kiosk = true},
	{"F", NULL, fullscreen, .not_in_kiosk = true},
	{"Ctrl+Q", "Quit", quit, .not_in_kiosk = true},
	{NULL},
};

bool key_is_allowed(const struct key *key, const struct view *view)
{
	return !key->not_in_kiosk || !view->kiosk;
}

void keys_press(struct view *view, const char *name, bool repeated)
{
	for (const struct key *key = keys; key->name; key++) {
		if (g_str_equal(key->name, name) && key_is_allowed(key, view) &&
		    (key->repeats || !repeated))
			key->press(view);
	}
}
