/* Finds the files that a patch names: beside the patch, in its Samples/ or Soundfonts/, the same in
 * each library, and then by base name below those. Backslashes, letter case and the encoding of
 * accents do not matter. A locator belongs to one thread. */
#pragma once

#include "ipc/settings.h"

#define LOCATE_SAMPLES_FOLDER "Samples"
/* Every Hydrogen kit has this file, so it is never found by that name alone, without its folder. */
#define LOCATE_KIT_FILE "drumkit.xml"

struct locator;

/* Searches the `library` folders of the settings, then those that come with the system. */
struct locator *locator_create(const struct settings *settings);
void locator_destroy(struct locator *locator);

/* Of char *: the folders that it searches after the patch's. */
const GPtrArray *locator_libraries(const struct locator *locator);

/* An absolute path that the caller frees, or NULL. `folder` is the patch's. */
char *locator_find(struct locator *locator, const char *folder, const char *name);

/* The same, and says whether another file fits the name just as well. */
char *locator_choose(struct locator *locator, const char *folder, const char *name,
		     bool *ambiguous);

/* The same without the last step, the search by base name. */
char *locator_find_at_path(struct locator *locator, const char *folder, const char *name);
