/* Decodes in a child process, one request at a time. A file that crashes or hangs a parser costs
 * only that child, and is known by name. The child leaves when it has been idle for a while, and
 * takes the parsers' memory with it. */
#pragma once

#include "ipc/pack.h"
#include "ipc/settings.h"
#include "model/asset.h"

#define WORKER_ARGUMENT "--worker"

struct worker;

/* `done` owns the asset, and may start the next request. */
struct worker *worker_create(const struct settings *settings,
			     void (*done)(void *data, const char *key, struct asset *asset),
			     void *data);
void worker_destroy(struct worker *worker);

bool worker_is_busy(const struct worker *worker);
void worker_decode(struct worker *worker, const struct asset_request *request);

/* The child's main(). */
int worker_serve(void);

/* Each way, a message is a 32-bit length and a msgpack map. */
void worker_send(int fd, const struct pack *message);
