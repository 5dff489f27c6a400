/* Finds the files that a patch names. */
#pragma once

#include "ipc/settings.h"

struct locator;

/* Searches the `library` folders of the settings, then those that come with the system. */
struct locator *locator_create(const struct settings *settings);
void locator_destroy(struct locator *locator);

/* An absolute path that the caller frees, or NULL. `folder` is the patch's. */
char *locator_find(struct locator *locator, const char *folder, const char *name);
