/* A control message on the bus: the keys "address", "args" and "from_udp" of the open map. */
#pragma once

#include "ipc/pack.h"
#include "ipc/unpack.h"
#include "model/control.h"

void control_pack(struct pack *pack, const struct control *control);

/* On success the caller calls control_finish(). */
bool control_unpack(struct control *control, const msgpack_object *map, GError **error);
