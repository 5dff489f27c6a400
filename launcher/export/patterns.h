/* Turns the notes of a lane into sampler channels, patterns and their clips. */
#pragma once

#include "launcher/export/song.h"

struct pattern_options {
	guint track;
	bool muted;
	/* One pattern for each section, where otherwise there is a clip for each time round. */
	bool whole_sections;
};

/* How many of its notes start within the song. */
size_t patterns_count_notes(const struct song *song, const struct lane *lane);

void patterns_add(struct song *song, const struct lane *lane, struct pattern_options options);
