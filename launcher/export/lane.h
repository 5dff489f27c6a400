/* Fills in one lane of a survey. A part is a generator for as long as it plays in that lane. */
#pragma once

#include "launcher/export/survey.h"
#include "launcher/offline/chains.h"

struct lane_builder;

struct lane_builder *lane_builder_create(const struct scene *scene, const struct chain *chain);

/* Hands over the lane, ended at `frame`, or NULL if it never sounded. */
struct lane *lane_builder_finish(struct lane_builder *builder, int64_t frame);
void lane_destroy(struct lane *lane);

/* For a block in which the scene or the clock changed, and before lane_builder_hear(). `nodes` maps
 * ids to the block's nodes. `chain` is NULL if the lane does not reach the Output in this block. */
void lane_builder_follow(struct lane_builder *builder, const struct scene *scene,
			 const struct chain *chain, GHashTable *nodes, int64_t frame, bool jumped);

/* For every block in which the chain is there. */
void lane_builder_hear(struct lane_builder *builder, const struct scene *scene,
		       const struct chain *chain, int64_t frame);

/* An event from outside, which may be for a tangible of another lane. */
void lane_builder_play(struct lane_builder *builder, const struct scene *scene,
		       const struct timed_event *event, int64_t frame);
