/* libxml2, used safely: no network, no entities, no recovery, and bounded work. Names of elements
 * and attributes match in any letter case. Any thread may use a document of its own. */
#pragma once

#include <glib.h>
#include <libxml/tree.h>
#include <stdbool.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

/* Takes any encoding that ipc/text.h does. `path` only names the file in messages. */
xmlDoc *xml_parse(GBytes *bytes, const char *path, GError **error);

bool xml_is(const xmlNode *node, const char *name);

/* The first child element of that name, and the next sibling element of the same name. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_next(const xmlNode *node);

/* Both are valid while the document is; NULL if the attribute, or the node, is absent. */
xmlAttr *xml_find_attribute(const xmlNode *node, const char *name);
const char *xml_attribute(const xmlNode *node, const char *name);

/* The text within an element; "" for a NULL one. The caller frees it. */
char *xml_content(const xmlNode *node);

int xml_line(const xmlNode *node);
