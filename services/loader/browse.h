/* Lists the sample library for a display, which may be on another machine. The patch's folder and
 * all libraries appear as one tree, and nothing outside them can be listed. */
#pragma once

#include "ipc/actor.h"

/* Answers COMMAND_LOADER_BROWSE, from a thread of its own because a disk may be slow. Its "folder"
 * is "" for the top. The reply repeats that, with "folders" and "files" as a patch names them. */
void browse_answer(struct request *request, const struct settings *settings,
		   const char *patch_folder);
