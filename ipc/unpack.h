/* Reads msgpack that may be damaged or from another version. Every accessor takes NULL, and gives
 * its fallback for a missing key or a wrong type; unknown keys are simply never asked for.
 * With a NULL `key`, an accessor reads the object itself. */
#pragma once

#include <glib.h>
#include <msgpack.h>
#include <stdbool.h>

/* Accepts exactly one object that fills `size`, and whose counts fit it. The result points into
 * `data`; the caller calls msgpack_unpacked_destroy() whatever the outcome. */
bool unpack_parse(msgpack_unpacked *unpacked, const void *data, size_t size);

const msgpack_object *unpack_field(const msgpack_object *map, const char *key);

/* 0 for anything but an array. */
size_t unpack_count(const msgpack_object *array);
const msgpack_object *unpack_item(const msgpack_object *array, size_t index);

bool unpack_bool(const msgpack_object *map, const char *key, bool fallback);
int64_t unpack_int(const msgpack_object *map, const char *key, int64_t fallback);

/* Never NaN or infinite, unless the fallback is. */
double unpack_number(const msgpack_object *map, const char *key, double fallback);

/* A copy that the caller frees; "" as the fallback. */
char *unpack_text(const msgpack_object *map, const char *key);
bool unpack_text_is(const msgpack_object *map, const char *key, const char *text);

/* Replace an owned string, and the contents of an array of owned strings. */
void unpack_text_into(const msgpack_object *map, const char *key, char **text);
void unpack_texts_into(const msgpack_object *map, const char *key, GPtrArray *texts);

/* NULL unless the field holds bytes. */
const void *unpack_bytes(const msgpack_object *map, const char *key, size_t *size);
