/* Turns fingers into edits. The mouse, a touch screen and a tracker all feed this one recogniser,
 * in table units, with any number of fingers at once. It knows no window, and takes the time from
 * the view, which must have a scene. */
#pragma once

#include "ipc/tracking_codec.h"
#include "ui-cairo/view/view.h"

/* How long a held mute outlasts the last word from the display that holds it. */
#define HOLD_LEASE_MS 1500

enum source {
	SOURCE_MOUSE,
	SOURCE_SCREEN,
	SOURCE_TRACKER,
};

struct finger_id {
	enum source source;
	int64_t number;
};

struct recogniser;

struct recogniser *recogniser_create(struct view *view);
void recogniser_destroy(struct recogniser *recogniser);

void recogniser_down(struct recogniser *recogniser, struct finger_id id, struct point at);
void recogniser_move(struct recogniser *recogniser, struct finger_id id, struct point at);
void recogniser_up(struct recogniser *recogniser, struct finger_id id);

/* Ends the gestures of a source that has gone. None of them counts as a tap. */
void recogniser_cancel(struct recogniser *recogniser, enum source source);

/* Takes all of a tracker's fingers, of struct tracked_finger; those not listed have lifted. */
void recogniser_track(struct recogniser *recogniser, const GArray *fingers);

/* Upwards turns clockwise. A notch is an Oscillator's semitone, or the next slot or preset. */
void recogniser_wheel(struct recogniser *recogniser, struct point at, double notches);

/* For each frame. */
void recogniser_tick(struct recogniser *recogniser);
