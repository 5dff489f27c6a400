#include "ipc/text.h"

#include <stdbool.h>
#include <string.h>

#include "ipc/file.h"
#include "model/error.h"

#define SNIFFED_BYTES 1024
#define DOS_END_OF_FILE 0x1a

struct encoding {
	const char *name;
	const char *mark;
	size_t mark_size;
	size_t unit_size;
};

/* The mark of UTF-32LE begins with that of UTF-16LE, so it comes first. */
enum {
	UTF32_LE,
	UTF32_BE,
	UTF16_LE,
	UTF16_BE,
	UTF8
};
static const struct encoding encodings[] = {
	[UTF32_LE] = {"UTF-32LE", "\xff\xfe\0\0", 4, 4},
	[UTF32_BE] = {"UTF-32BE", "\0\0\xfe\xff", 4, 4},
	[UTF16_LE] = {"UTF-16LE", "\xff\xfe", 2, 2},
	[UTF16_BE] = {"UTF-16BE", "\xfe\xff", 2, 2},
	[UTF8] = {"UTF-8", "\xef\xbb\xbf", 3, 1},
};

/* Where Windows-1252 differs from Latin-1. Its five unused bytes stand for themselves. */
#define WINDOWS_FIRST 0x80
static const gunichar2 windows_1252[] = {
	0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
	0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
	0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static bool has_mark(const struct encoding *encoding, const char *data, size_t size)
{
	return size >= encoding->mark_size &&
	       memcmp(data, encoding->mark, encoding->mark_size) == 0;
}

static const struct encoding *detect(const char *data, size_t size)
{
	for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
		if (has_mark(&encodings[i], data, size))
			return &encodings[i];
	}
	size_t pairs = MIN(size, SNIFFED_BYTES) / 2;
	size_t little = 0;
	size_t big = 0;
	for (size_t i = 0; i < pairs; i++) {
		little += data[2 * i] && !data[2 * i + 1];
		big += !data[2 * i] && data[2 * i + 1];
	}
	if (MAX(little, big) <= MAX(pairs / 4, 1) || MIN(little, big) > pairs / 16)
		return &encodings[UTF8];
	return &encodings[little > big ? UTF16_LE : UTF16_BE];
}

/* Some programs end a file with the NUL of a C string, or with the mark that DOS used. */
static size_t without_padding(const char *data, size_t size)
{
	while (size > 0 && (data[size - 1] == 0 || data[size - 1] == DOS_END_OF_FILE))
		size--;
	return size;
}

static GString *from_windows_1252(const char *data, size_t size)
{
	GString *text = g_string_sized_new(size);
	for (size_t i = 0; i < size; i++) {
		gunichar byte = (unsigned char)data[i];
		if (byte < WINDOWS_FIRST)
			g_string_append_c(text, data[i]);
		else if (byte < WINDOWS_FIRST + G_N_ELEMENTS(windows_1252))
			g_string_append_unichar(text, windows_1252[byte - WINDOWS_FIRST]);
		else
			g_string_append_unichar(text, byte);
	}
	return text;
}

/* Files that say Latin-1 are written on Windows, and a Unicode name is no code page. */
static bool is_other_code_page(const char *name)
{
	static const char *const ours[] = {"iso88591", "latin1", "l1"};
	g_autoptr(GString) plain = g_string_new(NULL);
	for (; name && *name; name++) {
		if (g_ascii_isalnum(*name))
			g_string_append_c(plain, g_ascii_tolower(*name));
	}
	for (size_t i = 0; i < G_N_ELEMENTS(ours); i++) {
		if (strcmp(plain->str, ours[i]) == 0)
			return false;
	}
	return plain->len > 0 && plain->str[0] != 'u';
}

/* NULL if the bytes are not in that encoding; *used then says how far they were. */
static GString *convert(const char *data, size_t size, const char *encoding, size_t *used)
{
	size_t length = 0;
	g_autofree char *text =
		g_convert(data, (gssize)size, "UTF-8", encoding, used, &length, NULL);
	return text && *used == size ? g_string_new_len(text, (gssize)length) : NULL;
}

static GString *from_bytes(const char *data, size_t size, const char *code_page)
{
	if (g_utf8_validate_len(data, size, NULL))
		return g_string_new_len(data, (gssize)size);
	size_t used = 0;
	GString *text =
		is_other_code_page(code_page) ? convert(data, size, code_page, &used) : NULL;
	return text ? text : from_windows_1252(data, size);
}

static GString *to_utf8(const char *data, size_t size, const char *code_page, const char *path,
			GError **error)
{
	const struct encoding *encoding = detect(data, size);
	size_t start = 0;
	while (has_mark(encoding, data + start, size - start))
		start += encoding->mark_size;
	if (encoding->unit_size == 1) {
		size = without_padding(data + start, size - start);
		const char *nul = memchr(data + start, 0, size);
		/* Whatever follows a NUL is not worth converting: the caller refuses it. */
		return from_bytes(data + start, nul ? (size_t)(nul - data) - start + 1 : size,
				  code_page);
	}
	size_t used = 0;
	GString *text = convert(data + start, size - start, encoding->name, &used);
	if (!text) {
		error_set(error, "%s: the %s text is damaged or truncated at byte %zu", path,
			  encoding->name, start + used);
		return NULL;
	}
	return g_string_truncate(text, without_padding(text->str, text->len));
}

GBytes *text_decode(const void *data, size_t size, const char *code_page, const char *path,
		    GError **error)
{
	GString *text = to_utf8(size ? data : "", size, code_page, path, error);
	if (!text)
		return NULL;
	if (strlen(text->str) == text->len)
		return g_string_free_to_bytes(text);
	int line = 1;
	for (const char *at = text->str; *at; at++)
		line += *at == '\n';
	error_set(error, "%s:%d: not a text file: it holds a NUL byte", path, line);
	g_string_free(text, true);
	return NULL;
}

GBytes *text_read(const char *path, size_t limit, GError **error)
{
	g_autoptr(GBytes) bytes = file_read(path, limit, error);
	if (!bytes)
		return NULL;
	return text_decode(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), NULL, path,
			   error);
}

char *text_decode_name(const char *name)
{
	return g_string_free(from_bytes(name, strlen(name), NULL), false);
}
