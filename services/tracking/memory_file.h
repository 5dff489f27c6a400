/* Keeps the surface's memory in the run-time folder, which is emptied when the table starts. */
#pragma once

#include "tracking/surface.h"

/* Fills a new surface with what the last process knew. Returns a descriptor for saving, which the
 * caller closes, or -1 after a warning. */
int memory_file_open(struct surface *surface);

void memory_file_save(int fd, const struct surface *surface);
