/* Decides what each lane of a survey becomes, and lays out the song. */
#pragma once

#include "launcher/export/song.h"

/* A person's choice for the lanes in which a tangible played. */
struct source_choice {
	int32_t id;
	enum source_type source_type;
};

/* The last of `choices` that concerns a lane, or NULL. */
const struct source_choice *arrange_find_choice(const GArray *choices, const struct lane *lane);

/* Fails if a choice concerns no lane. */
bool arrange_check_choices(const struct survey *survey, const GArray *choices, GError **error);

/* Fails if the song would have more tracks or patterns than an FL Studio project holds. */
struct song *arrange(const struct survey *survey, const GArray *choices, const char *file_prefix,
		     GError **error);
