#include "loader/bank/draft.h"

#include <string.h>

#include "model/mix.h"

#define MAX_WARNINGS 200

struct kept {
	void *object;
	GDestroyNotify release;
};

static void free_sound(void *data)
{
	struct sound *sound = data;
	g_free(sound->variant);
	g_free(sound->path);
	g_free(sound->name);
	g_free(sound);
}

static void free_bytes(void *bytes)
{
	g_bytes_unref(bytes);
}

static void set_initial_controllers(float *initial)
{
	initial[MIDI_CC_VOLUME] = 100;
	initial[MIDI_CC_PAN] = 64;
	initial[MIDI_CC_EXPRESSION] = 127;
	initial[SOURCE_BEND] = 64;
	initial[SOURCE_BEND_RANGE] = 2;
	initial[SOURCE_SWITCH] = -1;
	initial[SOURCE_PREVIOUS_KEY] = -1;
	initial[SOURCE_ONE] = 1;
}

struct draft *draft_create(struct locator *locator, struct program_choice choice)
{
	struct draft *draft = g_new0(struct draft, 1);
	*draft = (struct draft){
		.locator = locator,
		.regions = g_array_new(false, false, sizeof(struct draft_region)),
		.problems = g_ptr_array_new_with_free_func(g_free),
		.files = g_ptr_array_new_with_free_func(g_free),
		.sounds = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_sound),
		.curves = g_hash_table_new_full(g_bytes_hash, g_bytes_equal, free_bytes, NULL),
		.counters = g_hash_table_new(NULL, NULL),
		.said = g_hash_table_new(g_str_hash, g_str_equal),
		.names = g_string_chunk_new(4096),
		.kept = g_array_new(false, false, sizeof(struct kept)),
	};
	draft->choice = (struct program_choice){draft_name(draft, choice.name), choice.drums};
	for (int i = 0; i < BANK_TABLE_COUNT; i++)
		draft->tables[i] =
			g_array_new(false, true, (guint)bank_item_size((enum bank_table)i));
	set_initial_controllers(draft->header.initial);
	g_array_set_size(draft->tables[BANK_CURVES], CURVE_RAW + 1);
	draft_text(draft, "");
	draft_output(draft, 0);
	return draft;
}

void draft_destroy(struct draft *draft)
{
	if (!draft)
		return;
	for (size_t i = draft->kept->len; i-- > 0;) {
		const struct kept *kept = &g_array_index(draft->kept, struct kept, i);
		kept->release(kept->object);
	}
	g_array_unref(draft->kept);
	g_string_chunk_free(draft->names);
	g_hash_table_unref(draft->said);
	g_hash_table_unref(draft->counters);
	g_hash_table_unref(draft->curves);
	g_hash_table_unref(draft->sounds);
	g_ptr_array_unref(draft->files);
	g_ptr_array_unref(draft->problems);
	for (size_t i = 0; i < BANK_TABLE_COUNT; i++)
		g_array_unref(draft->tables[i]);
	g_array_unref(draft->regions);
	g_free(draft);
}

void draft_warn(struct draft *draft, const char *format, ...)
{
	if (draft->problems->len > MAX_WARNINGS)
		return;
	va_list arguments;
	va_start(arguments, format);
	g_autofree char *raw = g_strdup_vprintf(format, arguments);
	va_end(arguments);
	g_autofree char *text = g_utf8_make_valid(raw, -1);
	if (g_hash_table_contains(draft->said, text))
		return;
	g_ptr_array_add(draft->problems,
			draft->problems->len < MAX_WARNINGS
				? g_steal_pointer(&text)
				: g_strdup("the bank has more problems than these"));
	g_hash_table_add(draft->said, draft->problems->pdata[draft->problems->len - 1]);
}

bool draft_first_mention(struct draft *draft, const char *subject)
{
	return g_hash_table_add(draft->said, (void *)draft_name(draft, subject));
}

void draft_keep(struct draft *draft, void *object, GDestroyNotify release)
{
	struct kept kept = {object, release};
	g_array_append_val(draft->kept, kept);
}

const char *draft_name(struct draft *draft, const char *text)
{
	return g_string_chunk_insert_const(draft->names, text);
}

uint32_t draft_append(struct draft *draft, enum bank_table table, const void *item)
{
	return g_array_append_vals(draft->tables[table], item, 1)->len - 1;
}

uint32_t draft_text(struct draft *draft, const char *text)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1);
	uint32_t offset = draft->tables[BANK_TEXT]->len;
	g_array_append_vals(draft->tables[BANK_TEXT], valid, (guint)strlen(valid) + 1);
	return offset;
}

static const struct bank_program *program_at(const struct draft *draft, size_t index)
{
	return &g_array_index(draft->tables[BANK_PROGRAMS], struct bank_program, index);
}

const char *draft_program_name(const struct draft *draft, size_t index)
{
	return draft->tables[BANK_TEXT]->data + program_at(draft, index)->name;
}

static int find_program(const struct draft *draft, const char *name)
{
	for (guint i = 0; i < draft->tables[BANK_PROGRAMS]->len; i++) {
		if (strcmp(draft_program_name(draft, i), name) == 0)
			return (int)i;
	}
	return -1;
}

void draft_add_program(struct draft *draft, const char *name, bool drums)
{
	g_autofree char *unique = g_strstrip(g_strdup(name));
	for (char *character = unique; *character; character++)
		*character = g_ascii_iscntrl(*character) ? ' ' : *character;
	if (!unique[0] || find_program(draft, unique) >= 0) {
		char *numbered =
			g_strdup_printf("%s (%u)", unique, draft->tables[BANK_PROGRAMS]->len + 1);
		g_free(unique);
		unique = g_strstrip(numbered);
	}
	draft_append(draft, BANK_PROGRAMS,
		     &(struct bank_program){draft_text(draft, unique), drums});
}

static int find_similar_program(const struct draft *draft, const char *name)
{
	g_autofree char *wanted = g_utf8_casefold(name, -1);
	for (guint i = 0; i < draft->tables[BANK_PROGRAMS]->len; i++) {
		g_autofree char *folded = g_utf8_casefold(draft_program_name(draft, i), -1);
		if (strcmp(folded, wanted) == 0)
			return (int)i;
	}
	return -1;
}

static int first_program(const struct draft *draft)
{
	for (guint i = 0; i < draft->tables[BANK_PROGRAMS]->len; i++) {
		if (program_at(draft, i)->drums == draft->choice.drums)
			return (int)i;
	}
	return 0;
}

size_t draft_choose_program(struct draft *draft)
{
	const char *name = draft->choice.name;
	int index = find_program(draft, name);
	if (index < 0)
		index = find_similar_program(draft, name);
	if (index < 0) {
		index = first_program(draft);
		if (name[0])
			draft_warn(draft, "the bank has no instrument \"%s\"; \"%s\" plays instead",
				   name, draft_program_name(draft, (size_t)index));
	}
	draft->header.program = (uint32_t)index;
	return (size_t)index;
}

void draft_add_only_program(struct draft *draft, const char *name, const char *path, bool drums)
{
	g_autofree char *stem = g_filename_display_basename(path);
	char *dot = strrchr(stem, '.');
	if (dot)
		*dot = '\0';
	draft_add_program(draft, name[0] ? name : stem, drums);
	draft_choose_program(draft);
}

uint32_t draft_output(struct draft *draft, uint32_t pair)
{
	for (uint32_t i = 0; i < draft->tables[BANK_STRIPS]->len; i++) {
		const struct bank_strip *strip =
			&g_array_index(draft->tables[BANK_STRIPS], struct bank_strip, i);
		if (strip->kind == STRIP_OUTPUT && strip->parent == pair)
			return i;
	}
	g_autofree char *path = g_strdup_printf("output.%u", pair + 1);
	g_autofree char *name = g_strdup_printf("Out %u", pair + 1);
	struct bank_strip strip = {
		.kind = STRIP_OUTPUT, .parent = pair, .knobs = 1U << MIX_LEVEL, .level = 1};
	strip.path = draft_text(draft, path);
	strip.name = draft_text(draft, name);
	return draft_append(draft, BANK_STRIPS, &strip);
}
