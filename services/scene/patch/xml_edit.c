#include "scene/patch/xml_edit.h"

#include <libxml/chvalid.h>

#define INDENT_WIDTH 4
#define REPLACEMENT_CHARACTER 0xfffd

static char *legal_text(const char *text)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	GString *legal = g_string_new(NULL);
	for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
		gunichar character = g_utf8_get_char(at);
		g_string_append_unichar(legal,
					xmlIsCharQ(character) ? character : REPLACEMENT_CHARACTER);
	}
	return g_string_free(legal, false);
}

void xml_set_attribute(xmlNode *node, const char *name, const char *value)
{
	const xmlAttr *old = xml_find_attribute(node, name);
	g_autofree char *legal = legal_text(value);
	xmlSetNsProp(node, NULL, old ? old->name : BAD_CAST name, BAD_CAST legal);
}

void xml_set_content(xmlNode *node, const char *text)
{
	g_autofree char *legal = legal_text(text);
	xmlNodeSetContent(node, NULL);
	xmlNodeAddContent(node, BAD_CAST legal);
}

static bool is_blank(const xmlNode *node)
{
	return node && node->type == XML_TEXT_NODE && xmlIsBlankNode(node);
}

/* The break that goes before a tag at the depth of `node`, or `deeper` levels within it. */
static xmlNode *line_break(const xmlNode *node, size_t deeper)
{
	size_t depth = deeper;
	for (const xmlNode *at = node->parent; at->type == XML_ELEMENT_NODE; at = at->parent)
		depth++;
	g_autofree char *text = g_strnfill(1 + depth * INDENT_WIDTH, ' ');
	text[0] = '\n';
	return xmlNewDocText(node->doc, BAD_CAST text);
}

static xmlNode *append(xmlNode *parent, xmlNode *child)
{
	if (!is_blank(parent->last))
		xmlAddChild(parent, line_break(parent, 0));
	xmlAddPrevSibling(parent->last, child);
	xmlAddPrevSibling(child, line_break(parent, 1));
	return child;
}

static void detach(xmlNode *node)
{
	xmlNode *indentation = node->prev;
	xmlUnlinkNode(node);
	if (is_blank(indentation)) {
		xmlUnlinkNode(indentation);
		xmlFreeNode(indentation);
	}
}

xmlNode *xml_add_child(xmlNode *parent, const char *name)
{
	return append(parent, xmlNewDocNode(parent->doc, NULL, BAD_CAST name, NULL));
}

xmlNode *xml_ensure_child(xmlNode *parent, const char *name)
{
	xmlNode *child = xml_child(parent, name);
	return child ? child : xml_add_child(parent, name);
}

void xml_move_to_end(xmlNode *node)
{
	xmlNode *parent = node->parent;
	detach(node);
	append(parent, node);
}

void xml_remove(xmlNode *node)
{
	detach(node);
	xmlFreeNode(node);
}

GBytes *xml_format(xmlDoc *document)
{
	xmlChar *text = NULL;
	int size = 0;
	xmlDocDumpMemoryEnc(document, &text, &size, "UTF-8");
	return g_bytes_new_with_free_func(text, (size_t)size, xmlFree, text);
}
