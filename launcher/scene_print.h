/* A scene as `tactus inspect` and `tactus scene` show it. */
#pragma once

#include "ipc/unpack.h"

/* `packed` is from scene_pack(). As text, its warnings go to standard error. */
void scene_print(const msgpack_object *packed, bool as_json);
