/* The telemetry on the bus, for hosts that cannot map it. */
#pragma once

#include "ipc/message.h"
#include "shm/telemetry.h"

/* The beat as of now. */
void beat_pack(struct pack *pack, const struct beat_anchor *anchor);

/* The same moment on this host's clock, which needs no agreement between the two: it is late only
 * by the network's quickest delivery. False if the message holds no beat. */
bool beat_unpack(const struct message *message, struct beat_anchor *anchor);

/* Packs the points that each trace has gained since `sent`, and moves that on. */
void traces_pack(struct pack *pack, const struct telemetry *telemetry,
		 uint64_t sent[TELEMETRY_TRACES]);

/* Appends them to another host's telemetry. */
void traces_unpack(const msgpack_object *map, struct telemetry *telemetry);
