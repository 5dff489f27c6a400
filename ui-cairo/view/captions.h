/* The words that appear beside an object when it changes, whoever changed it: a Loop's file, or
 * the value that was turned or slid. */
#pragma once

#include "model/scene.h"

#define CAPTION_FILE_SECONDS 5.0
#define CAPTION_VALUE_SECONDS 1.5
#define CAPTION_FADE_SECONDS 0.5

struct captions;

struct captions *captions_create(void);
void captions_destroy(struct captions *captions);

/* After each change of the scene. */
void captions_watch(struct captions *captions, const struct scene *scene, double now_seconds);

/* Shows a Loop's file, changed or not. */
void captions_name_file(struct captions *captions, int32_t id, double now_seconds);

/* NULL when there is none; else the text, valid until the next change, and its opacity. */
const char *captions_get(const struct captions *captions, int32_t id, double now_seconds,
			 double *opacity);
