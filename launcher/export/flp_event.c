#include "launcher/export/flp_event.h"

#include <string.h>

void flp_record(GByteArray *out, size_t size, const struct flp_field *fields, size_t count)
{
	guint start = out->len;
	g_byte_array_set_size(out, start + (guint)size);
	memset(out->data + start, 0, size);
	for (const struct flp_field *field = fields; field < fields + count; field++) {
		uint64_t little = GUINT64_TO_LE((uint64_t)field->value);
		g_assert(field->offset + field->size <= size);
		memcpy(out->data + start + field->offset, &little, field->size);
	}
}

void flp_number(GByteArray *out, uint8_t id, uint32_t value)
{
	uint8_t size = (uint8_t)(1 << id / 64);
	flp_record(out, 1 + size, FLP_FIELDS({0, 1, id}, {1, size, value}));
}

void flp_constants(GByteArray *out, const struct flp_constant *constants, size_t count)
{
	for (size_t i = 0; i < count; i++)
		flp_number(out, constants[i].id, constants[i].value);
}

static void open_event(GByteArray *out, uint8_t id, size_t size)
{
	g_byte_array_append(out, &id, 1);
	do {
		uint8_t digit = (uint8_t)((size & 0x7f) | (size > 0x7f ? 0x80 : 0));
		g_byte_array_append(out, &digit, 1);
		size >>= 7;
	} while (size);
}

void flp_bytes(GByteArray *out, uint8_t id, const void *bytes, size_t size)
{
	open_event(out, id, size);
	g_byte_array_append(out, bytes, (guint)size);
}

void flp_text(GByteArray *out, uint8_t id, const char *text)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	long count = 0;
	g_autofree gunichar2 *units = g_utf8_to_utf16(valid, -1, NULL, &count, NULL);
	for (long i = 0; i < count; i++)
		units[i] = GUINT16_TO_LE(units[i]);
	flp_bytes(out, id, units, (size_t)(count + 1) * sizeof(*units));
}

void flp_record_event(GByteArray *out, uint8_t id, size_t size, const struct flp_field *fields,
		      size_t count)
{
	open_event(out, id, size);
	flp_record(out, size, fields, count);
}

uint32_t flp_color(uint32_t color)
{
	return GUINT32_SWAP_LE_BE(color) & 0xffffff;
}
