#include "launcher/offline/events.h"

#include <string.h>

#include "ipc/text.h"
#include "model/edit.h"
#include "model/error.h"
#include "model/number.h"
#include "scene/patch/patch.h"

#define MAX_SECONDS 1e9

static void clear_event(void *data)
{
	struct timed_control *event = data;
	control_finish(&event->control);
	g_free(event->cue.text);
	scene_destroy(event->patch);
}

GArray *events_create(void)
{
	GArray *events = g_array_new(false, false, sizeof(struct timed_control));
	g_array_set_clear_func(events, clear_event);
	return events;
}

static bool parse_line(GArray *events, char *text, int line, GError **error)
{
	g_strstrip(text);
	if (!text[0] || text[0] == '#')
		return true;
	int count = 0;
	g_auto(GStrv) words = NULL;
	if (!g_shell_parse_argv(g_strdelimit(text, "\t", ' '), &count, &words, NULL))
		return fail(error, "a quotation mark is not closed");
	struct timed_control event = {.line = line};
	if (count < 2 || !number_parse(words[0], &event.seconds))
		return fail(error, "expected SECONDS ADDRESS ARG...");
	if (event.seconds < 0 || event.seconds > MAX_SECONDS)
		return fail(error, "the time %s is out of range", words[0]);
	if (!(cue_is_address(words[1])
		      ? cue_init_words(&event.cue, words + 1, count - 1, error)
		      : control_init_words(&event.control, words + 1, count - 1, error)))
		return false;
	g_array_append_val(events, event);
	return true;
}

/* Returns the line at fault, or 0. */
static int parse(GArray *events, const char *text, GError **error)
{
	for (int line = 1; *text; line++) {
		size_t length = strcspn(text, "\r\n");
		g_autofree char *copy = g_strndup(text, length);
		if (!parse_line(events, copy, line, error))
			return line;
		text += length;
		text += *text == '\r';
		text += *text == '\n';
	}
	return 0;
}

static int compare_times(const void *first, const void *second)
{
	const struct timed_control *a = first;
	const struct timed_control *b = second;
	return a->seconds != b->seconds ? (a->seconds > b->seconds) - (a->seconds < b->seconds)
					: a->line - b->line;
}

static bool read_patch(struct timed_control *event, const char *events_path, GError **error)
{
	g_autofree char *whole = g_canonicalize_filename(events_path, NULL);
	g_autofree char *folder = g_path_get_dirname(whole);
	g_autofree char *path = g_canonicalize_filename(event->cue.text, folder);
	event->patch = patch_read(path, error);
	return event->patch != NULL;
}

static bool try_event(struct timed_control *event, struct scene **scene, const char *path,
		      GError **error)
{
	if (event->cue.kind == CUE_NONE)
		return control_spec(event->control.verb)->route == ROUTE_SCENE
			       ? edit_apply(*scene, &event->control, error)
			       : edit_check_event(*scene, &event->control, error);
	if (event->cue.kind == CUE_CONNECT)
		cue_connect(*scene, &event->cue);
	if (event->cue.kind != CUE_LOAD)
		return true;
	if (!read_patch(event, path, error))
		return false;
	scene_destroy(*scene);
	*scene = scene_clone(event->patch);
	return true;
}

static int rehearse(GArray *events, const struct scene *scene, const char *path, GError **error)
{
	struct scene *copy = scene_clone(scene);
	int line = 0;
	for (size_t i = 0; !line && i < events->len; i++) {
		struct timed_control *event = &g_array_index(events, struct timed_control, i);
		if (!try_event(event, &copy, path, error))
			line = event->line;
	}
	scene_destroy(copy);
	return line;
}

GArray *events_read(const char *path, const struct scene *scene, GError **error)
{
	g_autoptr(GBytes) bytes = text_read(path, EVENTS_MAX_BYTES, error);
	if (!bytes)
		return NULL;
	g_autoptr(GArray) events = events_create();
	int line = parse(events, g_bytes_get_data(bytes, NULL), error);
	if (!line) {
		g_array_sort(events, compare_times);
		line = rehearse(events, scene, path, error);
	}
	if (!line)
		return g_steal_pointer(&events);
	g_prefix_error(error, "%s:%d: ", path, line);
	return NULL;
}

const struct timed_control *events_find_cue(const GArray *events, enum cue_kind kind)
{
	for (size_t i = events->len; i-- > 0;) {
		if (g_array_index(events, struct timed_control, i).cue.kind == kind)
			return &g_array_index(events, struct timed_control, i);
	}
	return NULL;
}
