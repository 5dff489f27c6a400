/* A generator for as long as it plays in one lane. It always has a section open, and begins another
 * whenever its Sequencers, their presets or its loop are switched. */
#pragma once

#include "audio/engine/module.h"
#include "launcher/export/survey.h"

struct part;

struct part *part_create(struct lane *lane, int32_t id);

/* Ends its section and its notes. */
void part_end(struct part *part, int64_t frame);

/* For a block in which the scene or the clock changed. `nodes` maps ids to the block's nodes. */
void part_follow(struct part *part, const struct scene *scene, GHashTable *nodes, int64_t frame,
		 bool jumped);

/* For every block: takes the notes that its Sequencers sent. */
void part_hear(struct part *part, const struct scene *scene, int64_t frame);

/* An event from outside. */
void part_play(struct part *part, const struct scene *scene, const struct event *event,
	       int64_t frame);
