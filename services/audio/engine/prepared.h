/* A node's settings together with the assets and memory that they point to. */
#pragma once

#include "audio/engine/module.h"

/* Control thread. Runs the module's `prepare`. Returns NULL if the result equals `previous`. */
struct prepared *prepared_create(const struct module *module, struct preparation *preparation,
				 const struct prepared *previous);
void prepared_destroy(struct prepared *prepared);
const void *prepared_settings(const struct prepared *prepared);

/* Audio thread: zeroes the memory that belongs to these settings. */
void prepared_clear_memory(const void *settings);

/* Zeroed, with every page touched, and aligned to 64 bytes. Freed with free(). */
void *resident_alloc(size_t size);
