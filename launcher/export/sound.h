/* The sounds of a lane: which sample a generator needs as it is set now. */
#pragma once

#include "audio/engine/event.h"
#include "launcher/export/survey.h"

/* The lane's sound for this generator and pitch, added if it is new. If the lane has too many, it
 * needs a stem, and an earlier one stands in. */
const struct sound *sound_find(struct lane *lane, const struct scene *scene,
			       const struct tangible *generator, double pitch);
void sound_destroy(struct sound *sound);

/* The key at which a generator sounds a note. */
double sound_pitch(const struct scene *scene, const struct tangible *generator,
		   const struct note *note);

/* The beats in which a Loop repeats, or 0 if it does not follow the beat. */
double sound_loop_beats(const struct tangible *loop);
