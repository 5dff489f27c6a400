#include "loader/bank/sfz_text.h"

#include <string.h>

#include "ipc/text.h"
#include "model/error.h"

#define MAX_DEPTH 16
#define MAX_INCLUDES 65536
#define MAX_BYTES (64 << 20) /* in all, once includes and definitions are filled in */
#define MAX_VARIABLE 64
#define SPACES " \t\v\f\x1a"

struct scanner {
	struct draft *draft;
	const struct sfz_listener *listener;
	char *folder; /* every include is relative to the first file */
	GHashTable *variables;
	size_t bytes;
	int includes;
	int depth;
};

static bool scan_text(struct scanner *scanner, const char *text, const char *path, GError **error);

static size_t name_length(const char *text)
{
	size_t length = 0;
	while (g_ascii_isalnum(text[length]) || text[length] == '_' || text[length] == '$')
		length++;
	return length;
}

static bool spend(struct scanner *scanner, size_t bytes, const char *place, GError **error)
{
	scanner->bytes += bytes;
	return scanner->bytes <= MAX_BYTES ||
	       fail(error, "%s: with its includes and definitions it is longer than %d MB", place,
		    MAX_BYTES >> 20);
}

/* The longest defined name that the text begins with. */
static const char *find_variable(const struct scanner *scanner, const char *text, size_t *length)
{
	char name[MAX_VARIABLE + 1];
	*length = strnlen(text, MAX_VARIABLE);
	memcpy(name, text, *length);
	for (; *length > 1; (*length)--) {
		name[*length] = '\0';
		const char *value = g_hash_table_lookup(scanner->variables, name);
		if (value)
			return value;
	}
	return NULL;
}

static char *expand(struct scanner *scanner, const char *text, size_t length, const char *place,
		    GError **error)
{
	g_autofree char *copy = g_strndup(text, length);
	g_autoptr(GString) result = g_string_new(NULL);
	for (const char *at = copy; *at;) {
		size_t used = 1;
		const char *value = *at == '$' ? find_variable(scanner, at, &used) : NULL;
		if (value && !spend(scanner, strlen(value), place, error))
			return NULL;
		g_string_append_len(result, value ? value : at, value ? -1 : 1);
		at += value ? used : 1;
	}
	return g_strstrip(g_string_free(g_steal_pointer(&result), false));
}

/* A value runs up to the next opcode, header or directive. */
static size_t value_length(const char *text)
{
	size_t length = 0;
	for (; text[length] && text[length] != '<'; length++) {
		const char *next = text + length + 1;
		if (!strchr(SPACES, text[length]))
			continue;
		size_t name = name_length(next);
		if ((name && next[name + strspn(next + name, SPACES)] == '=') ||
		    strncmp(next, "#include", 8) == 0 || strncmp(next, "#define", 7) == 0)
			break;
	}
	return length;
}

static bool scan_define(struct scanner *scanner, const char **at, const char *place, GError **error)
{
	const char *name = *at + strspn(*at, SPACES);
	size_t length = strcspn(name, SPACES);
	size_t rest = value_length(name + length);
	*at = name + length + rest;
	if (name[0] != '$' || length < 2 || length > MAX_VARIABLE) {
		draft_warn(scanner->draft, "%s: write #define $NAME VALUE", place);
		return true;
	}
	char *value = expand(scanner, name + length, rest, place, error);
	if (value)
		g_hash_table_replace(scanner->variables, g_strndup(name, length), value);
	return value != NULL;
}

static bool scan_include(struct scanner *scanner, const char **at, const char *place,
			 GError **error)
{
	const char *start = *at + strspn(*at, SPACES);
	const char *end = *start == '"' ? strchr(start + 1, '"') : NULL;
	if (!end)
		return fail(error, "%s: write #include \"FILE\"", place);
	*at = end + 1;
	g_autofree char *name = expand(scanner, start + 1, (size_t)(end - start - 1), place, error);
	if (!name)
		return false;
	if (scanner->depth == MAX_DEPTH || ++scanner->includes > MAX_INCLUDES)
		return fail(error, "%s: too many includes; does \"%s\" include itself?", place,
			    name);
	g_autofree char *path = locator_find(scanner->draft->locator, scanner->folder, name);
	if (!path) {
		scanner->draft->missing_count++;
		draft_warn(scanner->draft, "%s: included file \"%s\" not found", place, name);
		return true;
	}
	g_autoptr(GBytes) text = text_read(path, MAX_BYTES, error);
	g_ptr_array_add(scanner->draft->files, g_strdup(path));
	return text && (g_bytes_get_size(text) == 0 ||
			scan_text(scanner, g_bytes_get_data(text, NULL), path, error));
}

static bool scan_header(struct scanner *scanner, const char **at, const char *place, GError **error)
{
	size_t length = strcspn(*at, ">");
	if (!(*at)[length])
		return fail(error, "%s: a header lacks its \">\"", place);
	g_autofree char *name = g_strstrip(g_ascii_strdown(*at, (gssize)length));
	*at += length + 1;
	return scanner->listener->on_header(scanner->listener->data, name, place, error);
}

static bool scan_opcode(struct scanner *scanner, const char **at, const char *place, GError **error)
{
	const char *start = *at;
	size_t length = name_length(start);
	const char *equals = start + length + strspn(start + length, SPACES);
	if (length == 0 || *equals != '=') {
		length = MAX(value_length(start), 1);
		draft_warn(scanner->draft, "%s: \"%.*s\" is not an opcode", place,
			   (int)MIN(length, 40), start);
		*at += length;
		return true;
	}
	size_t rest = value_length(equals + 1);
	*at = equals + 1 + rest;
	g_autofree char *name = expand(scanner, start, length, place, error);
	g_autofree char *value = name ? expand(scanner, equals + 1, rest, place, error) : NULL;
	return value &&
	       scanner->listener->on_opcode(scanner->listener->data, name, value, place, error);
}

static bool scan_line(struct scanner *scanner, const char *at, const char *place, GError **error)
{
	static const struct {
		const char *start;
		bool (*scan)(struct scanner *scanner, const char **at, const char *place,
			     GError **error);
	} items[] = {{"#define", scan_define},
		     {"#include", scan_include},
		     {"<", scan_header},
		     {"", scan_opcode}};
	while (*(at += strspn(at, SPACES))) {
		size_t i = 0;
		while (strncmp(at, items[i].start, strlen(items[i].start)) != 0)
			i++;
		at += strlen(items[i].start);
		if (!items[i].scan(scanner, &at, place, error))
			return false;
	}
	return true;
}

/* Copies one line without its comments, and returns the start of the next. */
static const char *take_line(const char *at, GString *line, bool *in_comment)
{
	g_string_truncate(line, 0);
	const char *end = at + strcspn(at, "\r\n");
	for (; at < end && (*in_comment || at[0] != '/' || at[1] != '/'); at++) {
		if (*in_comment ? at[0] == '*' && at[1] == '/' : at[0] == '/' && at[1] == '*') {
			*in_comment = !*in_comment;
			g_string_append_c(line, ' ');
			at++;
		} else if (!*in_comment) {
			g_string_append_c(line, *at);
		}
	}
	return end + (end[0] == '\r' && end[1] == '\n') + (end[0] != '\0');
}

static bool scan_text(struct scanner *scanner, const char *text, const char *path, GError **error)
{
	g_autofree char *file = g_path_get_basename(path);
	g_autoptr(GString) line = g_string_new(NULL);
	bool in_comment = false;
	bool scanned = spend(scanner, strlen(text), file, error);
	scanner->depth++;
	for (int number = 1; scanned && *text; number++) {
		text = take_line(text, line, &in_comment);
		g_autofree char *place = line->len ? g_strdup_printf("%s:%d", file, number) : NULL;
		scanned = scan_line(scanner, line->str, place, error);
	}
	scanner->depth--;
	return scanned;
}

bool sfz_scan(struct draft *draft, const char *text, const char *path,
	      const struct sfz_listener *listener, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(path);
	g_autoptr(GHashTable) variables =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	struct scanner scanner = {draft, listener, folder, variables};
	return scan_text(&scanner, text, path, error);
}
