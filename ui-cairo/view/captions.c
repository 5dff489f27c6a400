#include "ui-cairo/view/captions.h"

#include "ui-cairo/view/anatomy.h"
#include "ui-cairo/view/units.h"

struct memory {
	double values[2]; /* of the left and the right arc */
	int subtype;
	int slot;
	char *file; /* NULL except for a Loop */
	struct words value;
	double value_until_seconds;
	double file_until_seconds;
};

struct captions {
	GHashTable *memories; /* by id, for what is on the table */
	uint64_t load_id;
	uint64_t stamp;
};

static void free_memory(void *data)
{
	struct memory *memory = data;
	g_free(memory->file);
	g_free(memory);
}

struct captions *captions_create(void)
{
	struct captions *captions = g_new0(struct captions, 1);
	captions->memories = g_hash_table_new_full(NULL, NULL, NULL, free_memory);
	return captions;
}

void captions_destroy(struct captions *captions)
{
	g_hash_table_unref(captions->memories);
	g_free(captions);
}

static void watch_file(struct memory *memory, const struct tangible *loop, bool known,
		       double now_seconds)
{
	int slot = tangible_current_part(loop);
	const char *file = loop->slots[slot].filename;
	if (known && (slot != memory->slot || g_strcmp0(file, memory->file) != 0)) {
		memory->file_until_seconds = now_seconds + CAPTION_FILE_SECONDS;
		memory->value_until_seconds = -INFINITY;
	}
	memory->slot = slot;
	g_free(memory->file);
	memory->file = g_strdup(file);
}

static void watch_arc(struct memory *memory, const struct tangible *tangible, enum side side,
		      bool known, double now_seconds)
{
	int index = anatomy_arc_param(tangible, side);
	double *value = &memory->values[side == SIDE_RIGHT];
	if (index == NO_PARAM || (tangible->type == TYPE_LOOP && index == LOOP_SAMPLE))
		return;
	if (known && memory->subtype == tangible->subtype && *value != tangible->params[index]) {
		memory->value = units_words("%s  %s", tangible_spec(tangible)->params[index].label,
					    units_param(tangible, index).text);
		memory->value_until_seconds = now_seconds + CAPTION_VALUE_SECONDS;
	}
	*value = tangible->params[index];
}

static void watch(struct captions *captions, const struct tangible *tangible, double now_seconds)
{
	struct memory *memory =
		g_hash_table_lookup(captions->memories, GINT_TO_POINTER(tangible->id));
	bool known = memory != NULL;
	if (!known) {
		memory = g_new0(struct memory, 1);
		memory->value_until_seconds = memory->file_until_seconds = -INFINITY;
		g_hash_table_insert(captions->memories, GINT_TO_POINTER(tangible->id), memory);
	}
	watch_arc(memory, tangible, SIDE_RIGHT, known, now_seconds);
	watch_arc(memory, tangible, SIDE_LEFT, known, now_seconds);
	if (tangible->type == TYPE_LOOP)
		watch_file(memory, tangible, known, now_seconds);
	memory->subtype = tangible->subtype;
}

static gboolean has_left(void *id, void *memory, void *scene)
{
	const struct tangible *tangible = scene_find(scene, GPOINTER_TO_INT(id));
	return !tangible || tangible->docked;
}

void captions_watch(struct captions *captions, const struct scene *scene, double now_seconds)
{
	if (scene->load_id != captions->load_id) {
		g_hash_table_remove_all(captions->memories);
		captions->stamp = 0;
	}
	g_hash_table_foreach_remove(captions->memories, has_left, (void *)scene);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		if (anatomy_is_placed(tangible) && tangible->stamp > captions->stamp)
			watch(captions, tangible, now_seconds);
	}
	captions->load_id = scene->load_id;
	captions->stamp = scene->stamp;
}

void captions_name_file(struct captions *captions, int32_t id, double now_seconds)
{
	struct memory *memory = g_hash_table_lookup(captions->memories, GINT_TO_POINTER(id));
	if (memory && memory->file)
		memory->file_until_seconds = now_seconds + CAPTION_FILE_SECONDS;
}

const char *captions_get(const struct captions *captions, int32_t id, double now_seconds,
			 double *opacity)
{
	const struct memory *memory = g_hash_table_lookup(captions->memories, GINT_TO_POINTER(id));
	if (!memory)
		return NULL;
	double until_seconds = fmax(memory->value_until_seconds, memory->file_until_seconds);
	*opacity = clamp_unit(1 - (now_seconds - until_seconds) / CAPTION_FADE_SECONDS);
	if (*opacity == 0)
		return NULL;
	if (now_seconds < memory->value_until_seconds || until_seconds > memory->file_until_seconds)
		return memory->value.text;
	return memory->file[0] ? units_base_name(memory->file) : "Empty slot";
}
