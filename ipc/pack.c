#include "ipc/pack.h"

#include <math.h>
#include <string.h>

#define MAP_32 0xdf
#define ARRAY_32 0xdd

static int append(void *bytes, const char *data, size_t size)
{
	g_byte_array_append(bytes, (const guint8 *)data, (guint)size);
	return 0;
}

static void put_text(struct pack *pack, const char *text)
{
	msgpack_pack_str_with_body(&pack->packer, text, strlen(text));
}

static void start_item(struct pack *pack, const char *key)
{
	int top = pack->depth - 1;
	g_assert((key != NULL) == (pack->bytes->data[pack->open[top].offset] == MAP_32));
	pack->open[top].count++;
	uint32_t count = GUINT32_TO_BE(pack->open[top].count);
	memcpy(pack->bytes->data + pack->open[top].offset + 1, &count, sizeof(count));
	if (key)
		put_text(pack, key);
}

static void open_container(struct pack *pack, uint8_t marker)
{
	g_assert(pack->depth < PACK_MAX_DEPTH);
	pack->open[pack->depth].offset = pack->bytes->len;
	pack->open[pack->depth++].count = 0;
	const uint8_t header[5] = {marker};
	g_byte_array_append(pack->bytes, header, sizeof(header));
}

void pack_init(struct pack *pack)
{
	*pack = (struct pack){.bytes = g_byte_array_sized_new(256)};
	msgpack_packer_init(&pack->packer, pack->bytes, append);
	open_container(pack, MAP_32);
}

void pack_finish(struct pack *pack)
{
	g_clear_pointer(&pack->bytes, g_byte_array_unref);
}

void pack_map(struct pack *pack, const char *key)
{
	start_item(pack, key);
	open_container(pack, MAP_32);
}

void pack_array(struct pack *pack, const char *key)
{
	start_item(pack, key);
	open_container(pack, ARRAY_32);
}

void pack_end(struct pack *pack)
{
	g_assert(pack->depth > 1);
	pack->depth--;
}

void pack_bool(struct pack *pack, const char *key, bool value)
{
	start_item(pack, key);
	if (value)
		msgpack_pack_true(&pack->packer);
	else
		msgpack_pack_false(&pack->packer);
}

void pack_int(struct pack *pack, const char *key, int64_t value)
{
	start_item(pack, key);
	msgpack_pack_int64(&pack->packer, value);
}

void pack_number(struct pack *pack, const char *key, double value)
{
	start_item(pack, key);
	if (fabs(value) < INT32_MAX && value == (int32_t)value)
		msgpack_pack_int32(&pack->packer, (int32_t)value);
	else
		msgpack_pack_double(&pack->packer, value);
}

void pack_text(struct pack *pack, const char *key, const char *text)
{
	start_item(pack, key);
	put_text(pack, text);
}

void pack_bytes(struct pack *pack, const char *key, const void *data, size_t size)
{
	start_item(pack, key);
	msgpack_pack_bin_with_body(&pack->packer, data, size);
}

void pack_numbers(struct pack *pack, const char *key, const double *values, size_t count)
{
	pack_array(pack, key);
	for (size_t i = 0; i < count; i++)
		pack_number(pack, NULL, values[i]);
	pack_end(pack);
}

void pack_texts(struct pack *pack, const char *key, const GPtrArray *texts)
{
	pack_array(pack, key);
	for (size_t i = 0; i < texts->len; i++)
		pack_text(pack, NULL, g_ptr_array_index(texts, i));
	pack_end(pack);
}

void pack_object(struct pack *pack, const char *key, const msgpack_object *object)
{
	start_item(pack, key);
	msgpack_pack_object(&pack->packer, *object);
}
