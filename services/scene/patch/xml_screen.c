#include "scene/patch/xml_screen.h"

#include <string.h>

#include "model/error.h"
#include "model/scene.h"

#define TANGIBLE_TAG "<tangible"

struct tally {
	int nodes;
	int tangibles;
	int attributes; /* of the latest tag */
};

/* Markup within which nothing else is markup. */
static const struct {
	const char *open;
	const char *close;
} opaque[] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};

static bool starts(const char *at, const char *prefix)
{
	return g_ascii_strncasecmp(at, prefix, strlen(prefix)) == 0;
}

/* Each of these returns where the markup at `at` ends, or NULL if it never does. */
static const char *skip_tag(const char *at, struct tally *tally)
{
	for (at++; (at = strpbrk(at, "\"'<>")); at++) {
		if (*at == '<' || *at == '>')
			return at;
		tally->attributes++;
		at = strchr(at + 1, *at);
		if (!at)
			break;
	}
	return NULL;
}

static const char *skip_markup(const char *at, struct tally *tally)
{
	for (size_t i = 0; (at[1] == '!' || at[1] == '?') && i < G_N_ELEMENTS(opaque); i++) {
		if (!starts(at, opaque[i].open))
			continue;
		at += strlen(opaque[i].open);
		while ((at = strchr(at, opaque[i].close[0])) && !starts(at, opaque[i].close))
			at++;
		return at;
	}
	return skip_tag(at, tally);
}

static bool check_markup(const char *at, struct tally *tally, GError **error)
{
	if (at[1] == '!' && g_ascii_isalpha(at[2]) && !starts(at, "<!DOCTYPE"))
		return fail(error, "a patch may not declare entities or a DTD; remove its DOCTYPE");
	tally->nodes += (at[1] != '/') + tally->attributes;
	tally->tangibles +=
		starts(at, TANGIBLE_TAG) && strchr(" \t\r\n/>", at[strlen(TANGIBLE_TAG)]);
	if (tally->attributes > XML_MAX_ATTRIBUTES)
		return fail(error, "too many attributes on one element: the limit is %d",
			    XML_MAX_ATTRIBUTES);
	if (tally->tangibles > MAX_TANGIBLES)
		return fail(error, "too many tangibles: the limit is %d", MAX_TANGIBLES);
	if (tally->nodes > XML_MAX_NODES)
		return fail(error, "too many elements and attributes: the limit is %d",
			    XML_MAX_NODES);
	return true;
}

static int line_of(const char *text, const char *at)
{
	int line = 1;
	for (; text < at; text++)
		line += *text == '\n';
	return line;
}

bool xml_screen(const char *text, const char *path, GError **error)
{
	const char *at = text + strspn(text, " \t\r\n");
	if (!*at)
		return fail(error, "%s: the file is empty", path);
	if (*at != '<')
		return fail(error, "%s:%d: not a Reactable patch: it is not XML", path,
			    line_of(text, at));
	struct tally tally = {0};
	while (at) {
		tally.attributes = 0;
		const char *end = skip_markup(at, &tally);
		if (!check_markup(at, &tally, error)) {
			g_prefix_error(error, "%s:%d: ", path, line_of(text, at));
			return false;
		}
		at = end ? strchr(end, '<') : NULL;
	}
	return true;
}
