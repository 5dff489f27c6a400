#include "scene/patch/xml.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>

#include "ipc/text.h"
#include "model/error.h"
#include "scene/patch/xml_screen.h"

#define OPTIONS (XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING)
#define DECLARATION_MAX_BYTES 256
/* libxml2 slows down with the square of each of these. */
#define MAX_NAMESPACES 64
#define MAX_DISTINCT_NAMES 50000

struct feed {
	xmlParserCtxt *parser;
	const char *text;
	size_t left;
	const char *path;
	GError *error; /* the first: later ones only follow from it */
};

/* The encoding in the XML declaration, or NULL. */
static char *declared_encoding(const char *data, size_t size)
{
	g_autofree char *head = g_strndup(data, MIN(size, DECLARATION_MAX_BYTES));
	const char *end = head ? strstr(head, "?>") : NULL;
	const char *at = end ? g_strstr_len(head, end - head, "encoding") : NULL;
	if (!at)
		return NULL;
	at += strlen("encoding");
	at += strspn(at, " =\"'");
	return g_strndup(at, strcspn(at, " ?\"'"));
}

/* The declaration no longer describes the text, and may not be at its very start. Blanking it
 * keeps the line numbers, as does counting a lone CR as the end of a line. */
static void tidy(char *text)
{
	for (char *at = text; (at = strchr(at, '\r')); at++)
		*at = at[1] == '\n' ? '\r' : '\n';
	char *start = text + strspn(text, " \t\r\n");
	bool declares = g_ascii_strncasecmp(start, "<?xml", 5) == 0 && g_ascii_isspace(start[5]);
	const char *end = declares ? strstr(start, "?>") : NULL;
	for (char *at = start; end && at < end + 2; at++)
		*at = *at == '\n' ? '\n' : ' ';
}

static void on_error(void *data, xmlError *cause)
{
	struct feed *feed = ((xmlParserCtxt *)data)->_private;
	if (feed->error || (cause->level != XML_ERR_FATAL && cause->code != XML_ERR_NO_MEMORY))
		return;
	g_autofree char *text = g_utf8_make_valid(cause->message ? cause->message : "", -1);
	error_set(&feed->error, "%s:%d: the XML is damaged or truncated: %.*s", feed->path,
		  cause->line, (int)strcspn(text, "\n"), text);
}

/* libxml2's own line numbers are only estimates past 65,535. */
static void on_element(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
		       int namespace_count, const xmlChar **namespaces, int attribute_count,
		       int defaulted_count, const xmlChar **attributes)
{
	xmlParserCtxt *parser = data;
	xmlSAX2StartElementNs(data, name, prefix, uri, namespace_count, namespaces, attribute_count,
			      defaulted_count, attributes);
	if (parser->node)
		parser->node->_private = GSIZE_TO_POINTER(
			xmlSAX2GetLineNumber(data)); // NOLINT(performance-no-int-to-ptr)
}

/* Ending the input is the one way to stop the parser that is safe at any point. */
static int on_read(void *data, char *buffer, int room)
{
	struct feed *feed = data;
	if (!feed->error && (feed->parser->nsNr / 2 > MAX_NAMESPACES ||
			     xmlDictSize(feed->parser->dict) > MAX_DISTINCT_NAMES))
		error_set(&feed->error,
			  "%s: too many names: the limits are %d namespaces and %d distinct names",
			  feed->path, MAX_NAMESPACES, MAX_DISTINCT_NAMES);
	size_t count = feed->error ? 0 : MIN(feed->left, (size_t)room);
	memcpy(buffer, feed->text, count);
	feed->text += count;
	feed->left -= count;
	return (int)count;
}

static xmlDoc *parse_text(const char *text, const char *path, GError **error)
{
	xmlInitParser();
	struct feed feed = {xmlNewParserCtxt(), text, strlen(text), path};
	feed.parser->_private = &feed;
	feed.parser->sax->serror = (xmlStructuredErrorFunc)on_error;
	feed.parser->sax->startElementNs = on_element;
	feed.parser->sax->entityDecl = NULL;
	xmlDoc *document = xmlCtxtReadIO(feed.parser, on_read, NULL, &feed, NULL, NULL, OPTIONS);
	xmlFreeParserCtxt(feed.parser);
	if (document && !feed.error)
		return document;
	xmlFreeDoc(document);
	if (feed.error)
		g_propagate_error(error, feed.error);
	else
		error_set(error, "%s: the XML is damaged or truncated", path);
	return NULL;
}

xmlDoc *xml_parse(GBytes *bytes, const char *path, GError **error)
{
	size_t size = 0;
	const char *data = g_bytes_get_data(bytes, &size);
	g_autofree char *code_page = declared_encoding(data, size);
	GBytes *decoded = text_decode(data, size, code_page, path, error);
	if (!decoded) {
		g_autoptr(GError) cause = error ? g_steal_pointer(error) : NULL;
		error_set(error, "%s, so it is not a Reactable patch", cause ? cause->message : "");
		return NULL;
	}
	g_autofree char *text = g_strdup(g_bytes_get_data(decoded, NULL));
	g_bytes_unref(decoded);
	tidy(text);
	return xml_screen(text, path, error) ? parse_text(text, path, error) : NULL;
}

bool xml_is(const xmlNode *node, const char *name)
{
	return node->type == XML_ELEMENT_NODE &&
	       g_ascii_strcasecmp((const char *)node->name, name) == 0;
}

static xmlNode *first_from(xmlNode *node, const char *name)
{
	while (node && !xml_is(node, name))
		node = node->next;
	return node;
}

xmlNode *xml_child(const xmlNode *parent, const char *name)
{
	return parent ? first_from(parent->children, name) : NULL;
}

xmlNode *xml_next(const xmlNode *node)
{
	return first_from(node->next, (const char *)node->name);
}

xmlAttr *xml_find_attribute(const xmlNode *node, const char *name)
{
	for (xmlAttr *attribute = node ? node->properties : NULL; attribute;
	     attribute = attribute->next) {
		if (!attribute->ns && g_ascii_strcasecmp((const char *)attribute->name, name) == 0)
			return attribute;
	}
	return NULL;
}

const char *xml_attribute(const xmlNode *node, const char *name)
{
	const xmlAttr *attribute = xml_find_attribute(node, name);
	if (!attribute)
		return NULL;
	const xmlNode *text = attribute->children;
	return text && text->type == XML_TEXT_NODE ? (const char *)text->content : "";
}

char *xml_content(const xmlNode *node)
{
	GString *text = g_string_new(NULL);
	for (const xmlNode *child = node ? node->children : NULL; child; child = child->next) {
		if (child->type == XML_TEXT_NODE || child->type == XML_CDATA_SECTION_NODE)
			g_string_append(text, (const char *)child->content);
	}
	return g_string_free(text, false);
}

int xml_line(const xmlNode *node)
{
	return (int)GPOINTER_TO_SIZE(node->_private);
}
