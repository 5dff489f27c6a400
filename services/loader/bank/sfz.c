/* SFZ files: the hierarchy of headers. */
#include "loader/bank/sfz.h"

#include <math.h>
#include <string.h>

#include "loader/bank/bank_file.h"
#include "loader/bank/sfz_text.h"
#include "model/error.h"

enum level {
	LEVEL_FILE,
	LEVEL_GLOBAL,
	LEVEL_MASTER,
	LEVEL_GROUP,
	LEVEL_REGION,
	LEVEL_COUNT,
};

static const char *const level_names[LEVEL_COUNT] = {"", "global", "master", "group", "region"};

struct reader {
	struct sfz_file file;
	char *folder;
	struct sfz_scope scopes[LEVEL_COUNT];
	enum level level; /* the deepest that is open */
	char *place; /* of the open header */
	bool in_curve;
	bool skipping; /* a header that is not supported */
	int region_count;
	int group_count;
	int curve_count;
};

static void close_curve(struct reader *reader)
{
	struct sfz_file *file = &reader->file;
	if (file->curve_index >= 0 && file->curve_index < SFZ_CURVES) {
		struct bank_curve curve = sfz_join_points(file->curve_points);
		g_free(file->curves[file->curve_index]);
		file->curves[file->curve_index] = g_memdup2(&curve, sizeof(curve));
	}
	reader->in_curve = false;
}

static void open_curve(struct reader *reader)
{
	reader->in_curve = true;
	reader->file.curve_index = reader->curve_count++;
	for (size_t i = 0; i < BANK_CURVE_POINTS; i++)
		reader->file.curve_points[i] = NAN;
}

static bool close_header(struct reader *reader, GError **error)
{
	if (reader->in_curve)
		close_curve(reader);
	if (reader->level != LEVEL_REGION)
		return true;
	reader->level = LEVEL_GROUP;
	reader->region_count++;
	return sfz_add_regions(&reader->file, &reader->scopes[LEVEL_REGION], reader->folder,
			       reader->place, error);
}

/* A level that is left out, or opened anew, is a copy of the one above it. */
static void open_level(struct reader *reader, enum level level)
{
	for (enum level i = MIN(reader->level + 1, level); i <= level; i++)
		reader->scopes[i] = reader->scopes[i - 1];
	reader->level = level;
	if (level == LEVEL_GROUP && !reader->scopes[level].layer[0]) {
		g_autofree char *label = g_strdup_printf("Group %d", ++reader->group_count);
		reader->scopes[level].layer = draft_name(reader->file.draft, label);
	}
}

static bool on_header(void *data, const char *name, const char *place, GError **error)
{
	struct reader *reader = data;
	if (!close_header(reader, error))
		return false;
	g_free(reader->place);
	reader->place = g_strdup(place);
	enum level level = LEVEL_GLOBAL;
	while (level < LEVEL_COUNT && strcmp(name, level_names[level]) != 0)
		level++;
	if (level < LEVEL_COUNT)
		open_level(reader, level);
	else if (strcmp(name, "curve") == 0)
		open_curve(reader);
	reader->skipping =
		level == LEVEL_COUNT && !reader->in_curve && strcmp(name, "control") != 0;
	g_autofree char *subject = g_strdup_printf("<%.60s>", name);
	if (reader->skipping && draft_first_mention(reader->file.draft, subject))
		draft_warn(reader->file.draft,
			   "%s: unsupported header %s and its opcodes have no effect", place,
			   subject);
	return true;
}

static bool on_opcode(void *data, const char *name, const char *value, const char *place,
		      GError **error)
{
	struct reader *reader = data;
	if (!reader->skipping)
		sfz_apply(&reader->file, &reader->scopes[reader->level], name, value, place);
	return true;
}

bool sfz_read(struct draft *draft, const char *text, const char *path, GError **error)
{
	g_autofree struct reader *reader = g_new0(struct reader, 1);
	reader->file = (struct sfz_file){draft, sfz_opcodes_create(), ""};
	reader->folder = g_path_get_dirname(path);
	sfz_scope_init(&reader->scopes[LEVEL_FILE]);
	draft_add_only_program(draft, "", path, false);
	bool read =
		sfz_scan(draft, text, path, &(struct sfz_listener){on_header, on_opcode, reader},
			 error) &&
		close_header(reader, error) &&
		(reader->region_count || draft->missing_count || fail(error, "it has no <region>"));
	if (read)
		sfz_finish_regions(&reader->file);
	for (size_t i = 0; i < SFZ_CURVES; i++)
		g_free(reader->file.curves[i]);
	g_hash_table_unref(reader->file.opcodes);
	g_free(reader->place);
	g_free(reader->folder);
	return read;
}
