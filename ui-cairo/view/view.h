/* Everything that one picture is drawn from and that fingers act on. It knows no window, and holds
 * nothing that matters: a new process builds the same view from the bus. One thread uses it. */
#pragma once

#include "ipc/actor.h"
#include "ipc/particles_codec.h"
#include "model/asset.h"
#include "model/control.h"
#include "ui-cairo/view/anatomy.h"
#include "ui-cairo/view/banks.h"
#include "ui-cairo/view/captions.h"
#include "ui-cairo/view/dock.h"
#include "ui-cairo/view/layout.h"
#include "ui-cairo/view/recording.h"
#include "ui-cairo/view/signals.h"

#define MAX_FINGERS 32
#define TRAIL_POINTS 12
#define TOAST_SECONDS 4.0

/* What goes with an edit. Edits of one gesture are one step to undo. */
struct edit_tag {
	int64_t gesture;
	bool held; /* a mute under a finger, or its end: it lapses unless repeated */
};

/* How the view reaches the rest of the table. A snapshot leaves them all NULL. */
struct view_outlets {
	void (*edit)(void *data, const struct control *control, struct edit_tag tag);
	/* A Loop's slot has a new file, whose length in beats is yet to be found. */
	void (*fit_slot)(void *data, struct edit_tag tag, int32_t id, int slot, const char *file);
	void (*list_library)(void *data, const char *folder);
	void (*save)(void *data);
	void (*save_mix)(void *data, const struct tangible *tangible);
	void (*toggle_fullscreen)(void *data);
	void (*quit)(void *data);
	void *data;
};

/* How a finger shows on the table. */
struct mark {
	bool down;
	struct point trail[TRAIL_POINTS]; /* the newest first */
	int trail_count;
	bool cutting;
	int32_t held; /* the object in its grip, or NO_ID */
	int64_t pusher; /* its id for the particles; 0 unless the display must tell them of it */
};

/* One folder of the sample library. Names are as a Loop's slot takes them. */
struct shelf {
	char *folder;
	GPtrArray *folders;
	GPtrArray *files;
	bool arrived;
};

enum sheet {
	SHEET_NONE,
	SHEET_OBJECT,
	SHEET_NEW,
	SHEET_HELP,
};

/* The panel that is open. */
struct panel {
	enum sheet sheet;
	int32_t subject; /* a tangible's id; for SHEET_NEW, a corner of the dock */
	int page;
	struct point origin;
	int scroll; /* the first line that the page's list shows */
	int choice; /* the page's own; 0 when it is turned to */
	unsigned revision; /* rises with whatever changes its look, the scene apart */
};

struct view {
	const struct scene *scene;
	struct signals *signals;
	struct actor *actor; /* NULL in a snapshot */
	struct view_outlets outlets;
	struct layout layout;
	bool kiosk;
	double now_seconds;
	GHashTable *assets; /* the loader's table */
	struct banks *banks;
	GPtrArray *services_down; /* of char * */
	struct captions *captions;
	struct particles_picture particles;
	double particles_seconds; /* when that came */
	struct dock dock;
	struct panel panel;
	struct shelf shelf;
	struct recording recording;
	struct mark marks[MAX_FINGERS];
	struct point pointer; /* the mouse */
	char *toast;
	double toast_until_seconds;
	int64_t last_gesture;
	int32_t last_made_id;
};

/* Takes `signals`. */
void view_init(struct view *view, struct signals *signals);
void view_finish(struct view *view);

/* After each change of the scene, which stays the caller's. */
void view_set_scene(struct view *view, const struct scene *scene);

/* Before each frame. */
void view_set_time(struct view *view, int64_t now_ns);

/* Whether the particles have sent a picture of themselves lately. */
bool view_shows_particles(const struct view *view);

/* A passing message to the player. */
void view_toast(struct view *view, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The loader's word on a slot, or NULL if it is empty or the loader has not spoken. */
const struct asset *view_asset(const struct view *view, const struct tangible *tangible, int slot);

/* The nearest object on the table whose centre is within `radius`, or NULL. */
const struct tangible *view_object_near(const struct view *view, struct point point, double radius);

/* Asks for a folder of the library; "" is its top. */
void view_browse(struct view *view, const char *folder);

/* Takes the loader's answer to that. */
void view_shelve(struct view *view, const msgpack_object *listing);
