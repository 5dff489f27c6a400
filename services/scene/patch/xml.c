#include "scene/patch/xml.h"

#include <libxml/parser.h>

#include "model/error.h"

#define OPTIONS (XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING | XML_PARSE_BIG_LINES)

xmlDoc *xml_parse(GBytes *bytes, const char *path, GError **error)
{
	size_t size = 0;
	const char *data = g_bytes_get_data(bytes, &size);
	if (size == 0) {
		error_set(error, "%s: the file is empty", path);
		return NULL;
	}
	xmlParserCtxt *parser = xmlNewParserCtxt();
	xmlDoc *document = xmlCtxtReadMemory(parser, data, (int)size, NULL, NULL, OPTIONS);
	if (!document) {
		const xmlError *cause = xmlCtxtGetLastError(parser);
		g_autofree char *text =
			g_strchomp(g_strdup(cause && cause->message ? cause->message : "not XML"));
		bool is_xml = cause && cause->code != XML_ERR_DOCUMENT_EMPTY;
		error_set(error, "%s:%d: %s: %s", path, cause ? cause->line : 1,
			  is_xml ? "the XML is damaged or truncated" : "not a Reactable patch",
			  text);
	}
	xmlFreeParserCtxt(parser);
	return document;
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

const char *xml_attribute(const xmlNode *node, const char *name)
{
	for (const xmlAttr *attribute = node ? node->properties : NULL; attribute;
	     attribute = attribute->next) {
		if (attribute->ns || g_ascii_strcasecmp((const char *)attribute->name, name) != 0)
			continue;
		const xmlNode *text = attribute->children;
		return text && text->type == XML_TEXT_NODE ? (const char *)text->content : "";
	}
	return NULL;
}

int xml_line(const xmlNode *node)
{
	return (int)xmlGetLineNo(node);
}
