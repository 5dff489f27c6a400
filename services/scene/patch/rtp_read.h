/* The steps of reading a patch. The writer repeats them, to learn what the file says now. */
#pragma once

#include "scene/patch/rtp_values.h"

#define RTP_ROOT "reactablepatch"

/* The <tangible> after `node`, or the first if that is NULL, across every <tangibles>. */
xmlNode *rtp_next_tangible(const xmlNode *root, const xmlNode *node);

/* The id of a <tangible>, or NO_ID, with a warning, if it cannot be used. */
int32_t rtp_read_id(struct reader *reader, const xmlNode *node);
struct tangible *rtp_read_tangible(struct reader *reader, const xmlNode *node, int32_t id);

/* The name, the authors and the background. */
void rtp_read_header(struct reader *reader, const xmlNode *root, struct scene *scene);

/* The envelope, the parts and the hardlinks. */
void rtp_read_children(struct reader *reader, const xmlNode *node, struct tangible *tangible);

/* The child element for each of spec->count parts, NULL where there is none. The caller frees the
 * array. */
xmlNode **rtp_find_parts(struct reader *reader, const xmlNode *node, const struct part_spec *spec);
