/* The notes of a survey as a Standard MIDI File of format 1: a track of tempo and meter, then one
 * for each lane that has notes, unless it is chosen to be audio. */
#pragma once

#include "launcher/export/survey.h"

/* `choices` holds struct source_choice. */
GBytes *smf_encode(const struct survey *survey, const GArray *choices, GError **error);
