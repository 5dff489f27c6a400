/* Cues: the lines of a take's events file that are not control messages. They tell a replay what a
 * running table knew and no message says. Only events files hold them; no socket accepts one. */
#pragma once

#include "model/scene.h"

#define TAKE_VERSION 1
#define TAKE_PATCH_FILE "patch.rtp"
#define TAKE_EVENTS_FILE "events.txt"
#define TAKE_MASTER_FILE "master.wav"

#define CUE_MAX_NUMBERS 5

enum cue_kind {
	CUE_NONE,
	CUE_VERSION, /* VERSION */
	CUE_SOUND, /* RATE CHANNELS of the recording */
	CUE_CASCADE, /* GAMMA FLIP_Y STATE_ON_MASTER: those settings of the table */
	CUE_LIBRARY, /* FOLDER in which samples were sought */
	CUE_CLOCK, /* BEAT SECONDS: where the clock stands at this block */
	CUE_CONNECT, /* FROM TO STATE: a connection that positions alone do not give */
	CUE_AWAIT, /* ID SLOT 0|1: whether that asset is still being loaded */
	CUE_MIDI, /* ID CHANNEL KIND NUMBER VALUE: MIDI that no control message can say */
	CUE_LOAD, /* FILE: another patch takes over */
	CUE_BREAK, /* the sound stops dead */
	CUE_RESUME, /* a new engine starts */
	CUE_END,
	CUE_COUNT,
};

enum cue_connection {
	CUE_UNCONNECTED,
	CUE_CONNECTED,
	CUE_MUTED,
};

enum cue_midi {
	CUE_NOTE,
	CUE_CONTROLLER,
};

struct cue {
	enum cue_kind kind;
	double numbers[CUE_MAX_NUMBERS];
	char *text; /* owned after cue_init_words() */
};

bool cue_is_address(const char *address);

/* The address, then its arguments. On success the caller frees `text`. */
bool cue_init_words(struct cue *cue, char *const *words, int count, GError **error);

/* The line without its time. The caller frees it. */
char *cue_format(const struct cue *cue);

/* Applies a CUE_CONNECT. It holds until the connections are next derived. */
void cue_connect(struct scene *scene, const struct cue *cue);

/* Appends a line of an events file, at a time that reads back as exactly this frame. */
void cue_append_line(GString *lines, int64_t frame, uint32_t rate, const char *message);
