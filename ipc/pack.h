/* Builds the body of a bus message: a msgpack map. Maps and arrays count their own items.
 * In a map each value has a `key`; in an array `key` is NULL. */
#pragma once

#include <glib.h>
#include <msgpack.h>
#include <stdbool.h>

#define PACK_MAX_DEPTH 8

struct pack {
	GByteArray *bytes;
	msgpack_packer packer;
	struct {
		size_t offset;
		uint32_t count;
	} open[PACK_MAX_DEPTH];
	int depth;
};

/* Starts the outer map, which needs no pack_end(): `bytes` is valid msgpack whenever every inner
 * container is closed. */
void pack_init(struct pack *pack);
void pack_finish(struct pack *pack);

void pack_map(struct pack *pack, const char *key);
void pack_array(struct pack *pack, const char *key);
void pack_end(struct pack *pack);

void pack_bool(struct pack *pack, const char *key, bool value);
void pack_int(struct pack *pack, const char *key, int64_t value);
void pack_number(struct pack *pack, const char *key, double value);
void pack_text(struct pack *pack, const char *key, const char *text);
void pack_bytes(struct pack *pack, const char *key, const void *data, size_t size);
void pack_numbers(struct pack *pack, const char *key, const double *values, size_t count);
void pack_texts(struct pack *pack, const char *key, const GPtrArray *texts);
void pack_object(struct pack *pack, const char *key, const msgpack_object *object);
