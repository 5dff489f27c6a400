/* The display service's state, shared by the files that handle its messages and its window. */
#pragma once

#include "ipc/scene_mirror.h"
#include "ipc/tracking_codec.h"
#include "ui-cairo/fitter.h"
#include "ui-cairo/pointers.h"
#include "ui-cairo/window.h"

struct display {
	struct actor *actor;
	struct scene_mirror *mirror;
	struct window *window;
	struct view view;
	struct picture *picture;
	struct recogniser *recogniser;
	struct pointers pointers;
	struct fitter *fitter;
	char *saved_path; /* of the latest save */
	struct tracking_frame tracked;
	unsigned tracked_fingers;
	int64_t tracked_sender;
	int64_t tracked_ns;
	int dropped_files; /* so far in the present drop */
	int64_t due_ns; /* of the next frame */
	guint timer;
	int64_t frames;
	int64_t starting_ns; /* processor time until the first frame */
	int64_t drawing_ns; /* and in all frames' drawing */
	int64_t presenting_ns;
};

/* Brings the view's scene and clock up to date. False until there is a scene. Whatever the main
 * loop calls does this before it uses the view, because the mirror may have replaced the scene. */
bool display_refresh(struct display *display);

/* A person has asked to close the window. */
void display_close(struct display *display);
