/* The events of which an FL Studio project is made. The id gives the size: one byte below 64, two
 * below 128, four below 192, and from there on a length and as many bytes. All is little-endian. */
#pragma once

#include "launcher/export/song.h"

/* An event with a number whose meaning does not vary here. */
struct flp_constant {
	uint8_t id;
	uint32_t value;
};

/* A number within a record. */
struct flp_field {
	uint8_t offset;
	uint8_t size;
	int64_t value;
};

#define FLP_ONE_F32 0x3f800000

void flp_number(GByteArray *out, uint8_t id, uint32_t value);
void flp_constants(GByteArray *out, const struct flp_constant *constants, size_t count);
void flp_bytes(GByteArray *out, uint8_t id, const void *bytes, size_t size);

/* UTF-16, ended by a NUL. */
void flp_text(GByteArray *out, uint8_t id, const char *text);

/* Appends `size` bytes, which are zero but for the fields. */
void flp_record(GByteArray *out, size_t size, const struct flp_field *fields, size_t count);

/* An event that holds one such record. */
void flp_record_event(GByteArray *out, uint8_t id, size_t size, const struct flp_field *fields,
		      size_t count);

#define FLP_FIELDS(...) \
	(const struct flp_field[]){__VA_ARGS__}, \
		sizeof((const struct flp_field[]){__VA_ARGS__}) / sizeof(struct flp_field)

/* From RRGGBBAA to 00BBGGRR. */
uint32_t flp_color(uint32_t color);
