/* The way back from an event to the line of an events file that makes it. */
#pragma once

#include "audio/engine/event.h"
#include "model/cue.h"

/* A control message, or a CUE_MIDI where none can say it. The caller frees it. */
char *event_format(const struct timed_event *timed);

/* The event of a CUE_MIDI. */
struct timed_event event_from_cue(const struct cue *cue, int64_t frame);
