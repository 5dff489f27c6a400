/* The steps of amending a patch. `old` is what reading the node gives, and only what differs from
 * it is written; NULL means that the node is new, and everything is. */
#pragma once

#include "model/scene.h"
#include "scene/patch/xml_edit.h"

void rtp_write_tangible(xmlNode *node, const struct tangible *tangible, const struct tangible *old);
void rtp_write_part(xmlNode *node, const struct part_spec *spec, const void *part, const void *old);

bool rtp_parts_equal(const struct part_spec *spec, const void *a, const void *b);
