/* The values of attributes, read as people write them. An absent or blank one is silently the
 * default; a wrong one gets a warning with its line. */
#pragma once

#include "model/scene.h"
#include "scene/patch/xml.h"

#define RTP_MAX_WARNINGS 200
#define RTP_MAX_TEXT_BYTES 4096

struct reader {
	const char *path;
	GPtrArray *warnings; /* NULL to read in silence */
	int unsaid; /* warnings past the limit */
	const struct tangible *tangible; /* the one being read, or NULL */
};

void reader_warn(struct reader *reader, const xmlNode *node, const char *format, ...)
	G_GNUC_PRINTF(3, 4);

/* Whether the attribute is there and not blank. */
bool reader_has(const xmlNode *node, const char *name);

double reader_number(struct reader *reader, const xmlNode *node, const char *name, double min,
		     double max, double fallback);
bool reader_flag(struct reader *reader, const xmlNode *node, const char *name);

/* A whole number that can be an id, or NO_ID. It gives no warning. */
int32_t reader_id(const xmlNode *node, const char *name);

/* Replaces *text with the trimmed value, unless that is NULL. `name` is for a warning. */
void reader_text(struct reader *reader, const xmlNode *node, const char *name, const char *value,
		 char **text);

/* Reads each field that the node has into the part. */
void reader_part(struct reader *reader, const xmlNode *node, const struct part_spec *spec,
		 void *part);

/* Walks the items of a list, which commas part, or else semicolons or spaces. */
struct list_cursor {
	const char *rest;
	const char *separators;
	char item[128]; /* a longer one is cut to something that is no number */
};

/* `text` may be NULL. */
void list_start(struct list_cursor *cursor, const char *text);
bool list_next(struct list_cursor *cursor);
int list_length(const char *text);
