/* Control messages: one vocabulary for OSC, `tactus send`, the display and events files. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define CONTROL_MAX_ARGS 8
#define CONTROL_MAX_TEXT 4096

enum verb {
	VERB_PLACE,
	VERB_DOCK,
	VERB_TURN,
	VERB_SET,
	VERB_MUTE,
	VERB_LINK,
	VERB_ADD,
	VERB_DELETE,
	VERB_UNDO,
	VERB_REDO,
	VERB_NOTE,
	VERB_CC,
	VERB_BEND,
	VERB_PRESSURE,
	VERB_KEY_PRESSURE,
	VERB_ACCXYZ,
	VERB_HIT,
	VERB_STATE,
	VERB_CTRL,
	VERB_COUNT,
};

/* Whether it stands for a MIDI message to the tangible that is its first argument. */
static inline bool verb_is_midi(enum verb verb)
{
	return verb >= VERB_NOTE && verb <= VERB_KEY_PRESSURE;
}

/* Who acts on a message. */
enum route {
	ROUTE_SCENE, /* an edit: it changes the scene */
	ROUTE_AUDIO, /* an event: it is played and forgotten */
};

struct control_spec {
	const char *address;
	/* A letter for each argument: i an integer, f a number, s text, v a number or text. */
	const char *signature;
	const char *usage;
	enum route route;
	const char *help;
};

/* Before control_init(), an argument is text or, where `text` is NULL, a number. After it, `number`
 * holds every argument that is one (NaN otherwise) and `text` every s and v argument. */
struct control_arg {
	double number;
	const char *text;
};

struct control {
	enum verb verb;
	int count;
	struct control_arg args[CONTROL_MAX_ARGS]; /* the texts are owned */
	bool from_udp; /* such a message may not name a file */
};

const struct control_spec *control_spec(enum verb verb);

/* VERB_COUNT for an address that is not ours. */
enum verb control_find(const char *address);

/* Checks the address, the count and the types. On success the caller calls control_finish(). */
bool control_init(struct control *control, const char *address, const struct control_arg *args,
		  int count, GError **error);

/* The same from words: the address, then its arguments. */
bool control_init_words(struct control *control, char *const *words, int count, GError **error);
void control_finish(struct control *control);

/* One line that g_shell_parse_argv() splits into the same words. The caller frees it. */
char *control_format(const struct control *control);

static inline int control_int(const struct control *control, int index)
{
	return (int)control->args[index].number;
}
