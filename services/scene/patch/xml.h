/* libxml2, used safely: no network, no entities, no recovery. */
#pragma once

#include <glib.h>
#include <libxml/tree.h>
#include <stdbool.h>

/* The caller calls xmlFreeDoc(). */
xmlDoc *xml_parse(GBytes *bytes, const char *path, GError **error);

bool xml_is(const xmlNode *node, const char *name);

/* The first child element of that name, and the next sibling element of the same name. */
xmlNode *xml_child(const xmlNode *parent, const char *name);
xmlNode *xml_next(const xmlNode *node);

/* Valid while the document is; NULL if the attribute, or the node, is absent. */
const char *xml_attribute(const xmlNode *node, const char *name);

int xml_line(const xmlNode *node);
