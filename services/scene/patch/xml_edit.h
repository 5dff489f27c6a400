/* Changes to a parsed document that leave the rest of it, and its indentation, as they were. Text
 * is taken as text: markup is escaped, and what XML cannot hold becomes U+FFFD. */
#pragma once

#include "scene/patch/xml.h"

void xml_set_attribute(xmlNode *node, const char *name, const char *value);
void xml_set_content(xmlNode *node, const char *text);

/* A new last child, on a line of its own. */
xmlNode *xml_add_child(xmlNode *parent, const char *name);

/* The first child of that name, added if there is none. */
xmlNode *xml_ensure_child(xmlNode *parent, const char *name);

void xml_move_to_end(xmlNode *node);
void xml_remove(xmlNode *node);

/* The document in UTF-8. */
GBytes *xml_format(xmlDoc *document);
