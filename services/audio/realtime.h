/* Readies a process and its audio thread to meet deadlines. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* Maps the code that the audio thread runs, and locks memory if the limits allow all of it. */
void realtime_prepare_process(void);

/* Call on the audio thread, before its first cycle. Touches its stack, and returns its id. */
pid_t realtime_prepare_thread(void);

/* Asks for a real-time policy if the thread has none. Returns whether it has one now. */
bool realtime_raise(pid_t thread);
