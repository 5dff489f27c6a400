/* The files that a scene names, gathered so that they can go where the patch is saved. */
#pragma once

#include "ipc/locate.h"
#include "model/scene.h"

/* One name in the patch, and the files that it stands for. */
struct parcel {
	char *name; /* as the patch has it, but that of a kit's folder leads on to the kit's file */
	GPtrArray *uses; /* of char **: the scene's strings that hold the name */
	char *place; /* of its first use, for messages */
	bool is_bank;
	char *path; /* where it was found */
	/* From parcel_wrap(): */
	GPtrArray *sources; /* `path`, then the files that it refers to */
	GPtrArray *layout; /* where each goes within a folder; the first is a name for the patch */
};

/* An owning array of struct parcel *, which point into the scene. A name that is not found gets a
 * warning instead. */
GPtrArray *cargo_collect(struct scene *scene, struct locator *locator, GPtrArray *warnings);

/* Finds the further files, and a layout that keeps their relative places, and keeps the name if it
 * can. */
void parcel_wrap(struct parcel *parcel, const struct settings *settings, GPtrArray *warnings);

/* The folder, "" or ending in a slash, to try a parcel in once `attempt` others were taken. */
char *parcel_prefix(const char *patch_name, int attempt);

/* Makes the scene name the parcel as it lies below `prefix`, with a warning if that is a change. */
void parcel_settle(const struct parcel *parcel, const char *prefix, GPtrArray *warnings);

/* One file, by whatever paths. */
bool cargo_files_identical(const char *a, const char *b);

/* One file, or two with the same bytes. */
bool cargo_files_equal(const char *a, const char *b);
