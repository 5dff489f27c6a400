/* Gathers each sender's TUIO messages into frames, however they are spread over packets. */
#pragma once

#include "tracking/tuio.h"

#define ASSEMBLER_MAX_SENDERS 64
#define ASSEMBLER_MAX_SIGHTINGS 8192

struct tuio_frame {
	enum profile profile;
	char *address; /* the sender's, with its port */
	char *name; /* NULL if the frame names no source */
	bool numbered; /* false for a repeat */
	int32_t number;
	GHashTable *alive; /* a set of sessions; NULL if the frame has no such list */
	GHashTable *sightings; /* struct sighting, by session */
};

struct assembler;

struct assembler *assembler_create(void);
void assembler_destroy(struct assembler *assembler);

/* Returns the frame that this message completes, which the caller destroys; else NULL. */
struct tuio_frame *assembler_add(struct assembler *assembler, const char *address,
				 const struct tuio_message *message);

void tuio_frame_destroy(struct tuio_frame *frame);
