/* The keyboard's commands. The same table makes the help sheet. */
#pragma once

#include "ui-cairo/view/view.h"

struct key {
	const char
		*name; /* SDL's name for the key, after "Ctrl+" and "Shift+" where they are held */
	const char *help; /* NULL for another way to press the entry before */
	void (*press)(struct view *view);
	bool not_in_kiosk;
	bool repeats;
};

/* Ends with a NULL name. */
extern const struct key keys[];

bool key_is_allowed(const struct key *key, const struct view *view);

/* A name that is not in the table does nothing. `repeated` is for a key that is being held. */
void keys_press(struct view *view, const char *name, bool repeated);
