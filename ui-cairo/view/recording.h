/* The display's side of recording: what the recorder last said, and the one control for it. */
#pragma once

#include <stdbool.h>

struct view;

struct recording {
	bool on;
	bool armed; /* it waits for the bar line */
	double seconds;
	char *problem; /* "" or NULL for none */
};

/* Follows the recorder from now on, if the view has an actor. */
void recording_follow(struct view *view);

/* Starts a take in a new folder, or stops the one that is running. */
void recording_toggle(struct view *view);
