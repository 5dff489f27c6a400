/* Inside the recogniser. Each gesture in turn is offered a finger that has just come down, and the
 * first to claim it gets the rest of its life. A finger remembers ids and never tangibles, which
 * may vanish under it. */
#pragma once

#include "ui-cairo/panel/form.h"
#include "ui-cairo/touch/recogniser.h"

/* A finger that stays within this has tapped. */
#define TAP_SLOP 0.018
/* How far from its centre an object's body can be gripped. */
#define GRIP_RADIUS (TANGIBLE_RADIUS + 0.008)

struct finger {
	const struct gesture *gesture; /* NULL for a free entry */
	struct finger_id id;
	struct mark *mark;
	struct point start;
	struct point previous;
	struct point at;
	bool strayed;
	struct edit_tag tag;
	int32_t subject;
	struct finger *partner; /* with which it turns an object */
	union {
		struct {
			struct point offset; /* from the finger to the object's centre */
			struct point centre;
			double degrees;
			bool placed;
		} carry;
		struct {
			int index;
			bool was_on;
		} dial;
		struct {
			double renew_seconds;
			bool begun;
			int32_t cut[64]; /* what this stroke has toggled */
			int cut_count;
		} line;
		struct {
			struct panel opened;
			struct form_touch touch;
		} panel;
		struct spot spot;
	};
};

struct recogniser {
	struct view *view;
	struct finger fingers[MAX_FINGERS];
	struct {
		struct edit_tag tag;
		int32_t subject;
		double until_seconds;
		double residue;
	} wheel;
};

/* Any function may be NULL, except `claim` in a gesture that is offered fingers. */
struct gesture {
	bool (*claim)(struct recogniser *recogniser, struct finger *finger);
	void (*move)(struct view *view, struct finger *finger);
	void (*tick)(struct view *view, struct finger *finger);
	void (*tap)(struct view *view, struct finger *finger);
	/* It has been lifted, after any tap; or `cancelled`. */
	void (*end)(struct view *view, struct finger *finger, bool cancelled);
};

extern const struct gesture button_gesture;
extern const struct gesture carry_gesture;
extern const struct gesture hold_gesture;
extern const struct gesture left_arc_gesture;
extern const struct gesture panel_gesture;
extern const struct gesture ring_gesture;
extern const struct gesture slider_gesture;
extern const struct gesture stroke_gesture;
extern const struct gesture twist_gesture;

static inline bool finger_is_tracked(const struct finger *finger)
{
	return finger->id.source == SOURCE_TRACKER;
}

/* Turns an object that a finger carries, in step with that finger's own messages. */
void carry_turn(struct view *view, struct finger *carrier, double degrees);
