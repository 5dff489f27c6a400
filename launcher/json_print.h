/* JSON output. What the commands print is what the bus carries, translated. */
#pragma once

#include <json.h>

#include "ipc/unpack.h"

/* The caller calls json_object_put(). */
json_object *json_from_msgpack(const msgpack_object *object);

void json_print(json_object *json);
void json_print_msgpack(const msgpack_object *object);
