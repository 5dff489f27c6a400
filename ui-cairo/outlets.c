#include "ui-cairo/outlets.h"

#include <errno.h>

#include "ipc/control_codec.h"
#include "ui-cairo/mix_saver.h"
#include "ui-cairo/panel/panel.h"
#include "ui-cairo/touch/recogniser.h"

#define LONGEST_NAME_CHARACTERS 40

/* Returns whether the command failed. */
static bool toast_failure(struct display *display, const struct message *reply)
{
	g_autofree char *error = unpack_text(reply->body, "error");
	if (error[0])
		view_toast(&display->view, "%s", error);
	return error[0];
}

static void on_answer(void *display, const struct message *reply)
{
	toast_failure(display, reply);
}

static void edit(void *data, const struct control *control, struct edit_tag tag)
{
	struct display *display = data;
	struct pack body;
	pack_init(&body);
	control_pack(&body, control);
	if (tag.held)
		pack_int(&body, "hold_ms", HOLD_LEASE_MS);
	else
		pack_int(&body, "gesture", tag.gesture);
	actor_send(display->actor, COMMAND_SCENE_EDIT, &body, on_answer, display);
	pack_finish(&body);
}

static void send_text(struct display *display, const char *command, const char *key,
		      const char *text, void (*on_reply)(void *data, const struct message *reply))
{
	struct pack body;
	pack_init(&body);
	pack_text(&body, key, text);
	actor_send(display->actor, command, &body, on_reply, display);
	pack_finish(&body);
}

static void on_saved(void *data, const struct message *reply)
{
	struct display *display = data;
	if (!toast_failure(display, reply))
		view_toast(&display->view, "Saved as %s", display->saved_path);
}

/* The patch's name is anybody's text; only its letters and digits name a file. */
static char *file_stem(const char *name)
{
	g_autofree char *valid = g_utf8_make_valid(name, -1);
	GString *stem = g_string_new("");
	const char *next = valid;
	for (int i = 0; *next && i < LONGEST_NAME_CHARACTERS; i++, next = g_utf8_next_char(next)) {
		gunichar character = g_utf8_get_char(next);
		if (g_unichar_isalnum(character) || g_unichar_ismark(character))
			g_string_append_unichar(stem, character);
		else if (stem->len && stem->str[stem->len - 1] != '-')
			g_string_append_c(stem, '-');
	}
	if (stem->len && stem->str[stem->len - 1] != '-')
		g_string_append_c(stem, '-');
	return g_string_free(stem, false);
}

/* Each save makes a new file, so a stray finger can overwrite nothing. */
static void save(void *data)
{
	struct display *display = data;
	const char *chosen = settings_text(actor_settings(display->actor), "ui.save_folder");
	g_autofree char *folder =
		chosen[0] ? g_strdup(chosen)
			  : g_build_filename(g_get_user_data_dir(), "tactus", "patches", NULL);
	if (g_mkdir_with_parents(folder, 0777) < 0) {
		view_toast(&display->view, "%s: %s", folder, g_strerror(errno));
		return;
	}
	g_autoptr(GDateTime) now = g_date_time_new_now_local();
	g_autofree char *time = g_date_time_format(now, "%Y%m%d-%H%M%S");
	g_autofree char *stem = file_stem(display->view.scene->name);
	g_free(display->saved_path);
	display->saved_path = g_strdup_printf("%s/%s%s.rtz", folder, stem, time);
	send_text(display, COMMAND_SCENE_SAVE, "path", display->saved_path, on_saved);
}

static void on_listed(void *data, const struct message *reply)
{
	struct display *display = data;
	if (!toast_failure(display, reply))
		view_shelve(&display->view, reply->body);
}

static void list_library(void *display, const char *folder)
{
	send_text(display, COMMAND_LOADER_BROWSE, "folder", folder, on_listed);
}

static void fit_slot(void *data, struct edit_tag tag, int32_t id, int slot, const char *file)
{
	fitter_add(((struct display *)data)->fitter, tag, id, slot, file);
}

static void toggle_fullscreen(void *data)
{
	struct window *window = ((struct display *)data)->window;
	window_set_fullscreen(window, !window_is_fullscreen(window));
}

static void quit(void *display)
{
	display_close(display);
}

struct view_outlets outlets_for(struct display *display)
{
	return (struct view_outlets){edit,           fit_slot,          list_library, save,
				     mix_saver_save, toggle_fullscreen, quit,         display};
}

static bool is_patch(const char *path)
{
	g_autofree char *name = g_path_get_basename(path);
	g_autofree char *lower = g_ascii_strdown(name, -1);
	return g_str_has_suffix(lower, ".rtp") || g_str_has_suffix(lower, ".rtz");
}

void outlets_drop(struct display *display, const char *path, struct point at)
{
	struct view *view = &display->view;
	if (view->kiosk)
		return;
	if (is_patch(path)) {
		send_text(display, COMMAND_SCENE_LOAD, "path", path, on_answer);
		return;
	}
	bool on_panel = view->panel.sheet == SHEET_OBJECT && box_holds(panel_box(view), at);
	const struct tangible *loop = on_panel ? scene_find(view->scene, view->panel.subject)
					       : view_object_near(view, at, RING_RADIUS);
	if (!loop || loop->type != TYPE_LOOP)
		view_toast(view, "Drop a sound on a Loop, or a patch (.rtp, .rtz) anywhere");
	else if (display->dropped_files < LOOP_SLOTS)
		edits_fill_slot(view, edits_begin(view), loop->id,
				(tangible_current_part(loop) + display->dropped_files++) %
					LOOP_SLOTS,
				path);
}
