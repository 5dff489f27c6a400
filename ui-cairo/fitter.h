/* Gives a Loop's newly filled slot a length in beats, once the loader has decoded its file, so that
 * it plays in time. Where the samples are on another machine, the slot plays as recorded. */
#pragma once

#include "ui-cairo/view/view.h"

struct fitter;

struct fitter *fitter_create(void);
void fitter_destroy(struct fitter *fitter);

void fitter_add(struct fitter *fitter, struct edit_tag tag, int32_t id, int slot, const char *file);

/* For each frame. */
void fitter_check(struct fitter *fitter, struct view *view);
