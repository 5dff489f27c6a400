/* Text files as people's editors save them, turned into UTF-8. Any thread may call these.
 *
 * A byte-order mark decides the encoding. Without one, text with a zero in every other byte is
 * UTF-16, valid UTF-8 is UTF-8, and anything else is in a legacy code page. The result has no mark
 * and no NUL within it, a NUL follows it, and its line ends are as they were. */
#pragma once

#include <glib.h>

/* `path` only names the file in messages. `code_page` is the legacy encoding that the file
 * declares; NULL, or one that does not fit the bytes, means Windows-1252. */
GBytes *text_decode(const void *data, size_t size, const char *code_page, const char *path,
		    GError **error);

/* file_read(), then text_decode(). */
GBytes *text_read(const char *path, size_t limit, GError **error);

/* Valid UTF-8 for a short text of unknown origin, such as a name in an archive or a sound bank.
 * The caller frees it. */
char *text_decode_name(const char *name);
