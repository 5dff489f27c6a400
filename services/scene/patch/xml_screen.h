/* One quick pass over a patch's text, which refuses what would cost the parser too much before any
 * of it is built. Whether the XML is well formed is left to the parser. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Elements, attributes and comments together. */
#define XML_MAX_NODES 4000000
#define XML_MAX_ATTRIBUTES 256

bool xml_screen(const char *text, const char *path, GError **error);
