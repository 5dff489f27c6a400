/* The player as a PipeWire filter. It connects whenever a daemon is there, and links itself.
 * PipeWire's own loop runs inside the actor's, so all of this is on the control thread. */
#pragma once

#include "audio/player.h"
#include "ipc/settings.h"

struct host;

struct host_status {
	bool connected;
	bool streaming; /* the graph is calling the player, or should be */
	bool realtime; /* the audio thread has a real-time policy */
	const char *sink; /* the node that it is linked to, or NULL */
	const char *problem; /* what it is waiting for, or NULL */
};

/* `on_change` runs when the status may have changed. */
struct host *host_create(const struct settings *settings, struct player *player,
			 void (*on_change)(void *data), void *data, GError **error);

/* Until this is called it only keeps in touch with the daemon: it has no node, so whatever befalls
 * the process cannot hold up the graph. */
void host_start(struct host *host);

/* Afterwards the audio thread has stopped. */
void host_destroy(struct host *host);

/* Its texts are valid until the main loop runs again. */
struct host_status host_status(const struct host *host);

/* The inputs are linked only while something listens, so no microphone is open without need. */
void host_want_input(struct host *host, bool wanted);
