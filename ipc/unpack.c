#include "ipc/unpack.h"

#include <math.h>
#include <string.h>

/* What follows a marker byte from 0xc0 to 0xdf. */
static const struct {
	uint8_t length_bytes; /* of a big-endian length */
	uint8_t fixed_bytes;
	uint8_t items_each; /* 0: the length counts bytes */
} markers[32] = {
	[0x04] = {1},       [0x05] = {2},       [0x06] = {4},       [0x07] = {1, 1},
	[0x08] = {2, 1},    [0x09] = {4, 1},    [0x0a] = {0, 4},    [0x0b] = {0, 8},
	[0x0c] = {0, 1},    [0x0d] = {0, 2},    [0x0e] = {0, 4},    [0x0f] = {0, 8},
	[0x10] = {0, 1},    [0x11] = {0, 2},    [0x12] = {0, 4},    [0x13] = {0, 8},
	[0x14] = {0, 2},    [0x15] = {0, 3},    [0x16] = {0, 5},    [0x17] = {0, 9},
	[0x18] = {0, 17},   [0x19] = {1},       [0x1a] = {2},       [0x1b] = {4},
	[0x1c] = {2, 0, 1}, [0x1d] = {4, 0, 1}, [0x1e] = {2, 0, 2}, [0x1f] = {4, 0, 2},
};

/* msgpack-c reserves memory for whatever count a header claims, so the counts are checked first:
 * every item still owed needs at least a byte. */
static bool counts_fit(const uint8_t *data, size_t size)
{
	uint64_t at = 0;
	uint64_t owed = 1;
	while (owed > 0 && at + owed <= size) {
		uint8_t marker = data[at++];
		owed--;
		if (marker >= 0x80 && marker < 0xa0) {
			owed += (uint64_t)(marker & 0x0f) * (marker < 0x90 ? 2 : 1);
		} else if (marker >= 0xa0 && marker < 0xc0) {
			at += marker & 0x1f;
		} else if (marker >= 0xc0 && marker < 0xe0) {
			uint64_t length = 0;
			for (int i = 0; i < markers[marker - 0xc0].length_bytes; i++, at++)
				length = length << 8 | (at < size ? data[at] : 0);
			uint8_t items_each = markers[marker - 0xc0].items_each;
			owed += length * items_each;
			at += markers[marker - 0xc0].fixed_bytes + (items_each ? 0 : length);
		}
	}
	return owed == 0 && at == size;
}

bool unpack_parse(msgpack_unpacked *unpacked, const void *data, size_t size)
{
	size_t offset = 0;
	msgpack_unpacked_init(unpacked);
	return counts_fit(data, size) &&
	       msgpack_unpack_next(unpacked, data, size, &offset) == MSGPACK_UNPACK_SUCCESS;
}

static bool is_text(const msgpack_object *object, const char *text, size_t length)
{
	return object && object->type == MSGPACK_OBJECT_STR && object->via.str.size == length &&
	       (length == 0 || memcmp(object->via.str.ptr, text, length) == 0);
}

const msgpack_object *unpack_field(const msgpack_object *map, const char *key)
{
	if (!key || !map)
		return map;
	size_t length = strlen(key);
	for (size_t i = 0; map->type == MSGPACK_OBJECT_MAP && i < map->via.map.size; i++) {
		if (is_text(&map->via.map.ptr[i].key, key, length))
			return &map->via.map.ptr[i].val;
	}
	return NULL;
}

size_t unpack_count(const msgpack_object *array)
{
	return array && array->type == MSGPACK_OBJECT_ARRAY ? array->via.array.size : 0;
}

const msgpack_object *unpack_item(const msgpack_object *array, size_t index)
{
	return index < unpack_count(array) ? &array->via.array.ptr[index] : NULL;
}

bool unpack_bool(const msgpack_object *map, const char *key, bool fallback)
{
	const msgpack_object *field = unpack_field(map, key);
	return field && field->type == MSGPACK_OBJECT_BOOLEAN ? field->via.boolean : fallback;
}

static bool is_integer(const msgpack_object *object)
{
	return object && (object->type == MSGPACK_OBJECT_POSITIVE_INTEGER ||
			  object->type == MSGPACK_OBJECT_NEGATIVE_INTEGER);
}

int64_t unpack_int(const msgpack_object *map, const char *key, int64_t fallback)
{
	const msgpack_object *field = unpack_field(map, key);
	return is_integer(field) ? field->via.i64 : fallback;
}

double unpack_number(const msgpack_object *map, const char *key, double fallback)
{
	const msgpack_object *field = unpack_field(map, key);
	if (is_integer(field))
		return (double)field->via.i64;
	bool is_float = field && (field->type == MSGPACK_OBJECT_FLOAT64 ||
				  field->type == MSGPACK_OBJECT_FLOAT32);
	return is_float && isfinite(field->via.f64) ? field->via.f64 : fallback;
}

char *unpack_text(const msgpack_object *map, const char *key)
{
	const msgpack_object *field = unpack_field(map, key);
	if (!field || field->type != MSGPACK_OBJECT_STR || field->via.str.size == 0)
		return g_strdup("");
	return g_strndup(field->via.str.ptr, field->via.str.size);
}

bool unpack_text_is(const msgpack_object *map, const char *key, const char *text)
{
	return is_text(unpack_field(map, key), text, strlen(text));
}

void unpack_text_into(const msgpack_object *map, const char *key, char **text)
{
	g_free(*text);
	*text = unpack_text(map, key);
}

void unpack_texts_into(const msgpack_object *map, const char *key, GPtrArray *texts)
{
	const msgpack_object *array = unpack_field(map, key);
	g_ptr_array_set_size(texts, 0);
	for (size_t i = 0; i < unpack_count(array); i++)
		g_ptr_array_add(texts, unpack_text(unpack_item(array, i), NULL));
}

const void *unpack_bytes(const msgpack_object *map, const char *key, size_t *size)
{
	const msgpack_object *field = unpack_field(map, key);
	bool found = field && field->type == MSGPACK_OBJECT_BIN;
	*size = found ? field->via.bin.size : 0;
	return found ? field->via.bin.ptr : NULL;
}
