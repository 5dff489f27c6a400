#include "model/scene.h"

static const double initial_color[] = {0, 0.101961, 0.501961};

#define NUMBER(member, min_, max_) \
	.name = #member, .offset = offsetof(struct background, member), .min = (min_), .max = (max_)

static const struct field_spec background_fields[] = {
	{NUMBER(color, 0, 1), .count = 3, .initials = initial_color},
	{.name = "texture", .kind = FIELD_FILE, .offset = offsetof(struct background, texture)},
	{NUMBER(alpha, 0, 1), .count = 1, .initial = 0.5},
	{NUMBER(rotation, -3600, 3600), .count = 1},
	{NUMBER(revolution, -3600, 3600), .count = 1},
	{NUMBER(random, -3600, 3600), .count = 1},
};

const struct part_spec background_part = {
	.element = "background",
	.size = sizeof(struct background),
	.count = 1,
	.fields = background_fields,
	.field_count = G_N_ELEMENTS(background_fields),
};

static void free_tangible(void *tangible)
{
	tangible_destroy(tangible);
}

static void *copy_tangible(const void *tangible, void *unused)
{
	return tangible_clone(tangible);
}

static void *copy_text(const void *text, void *unused)
{
	return g_strdup(text);
}

struct scene *scene_create(void)
{
	struct scene *scene = g_new0(struct scene, 1);
	scene->name = g_strdup("");
	scene->path = g_strdup("");
	scene->folder = g_strdup("");
	scene->authors = g_ptr_array_new_with_free_func(g_free);
	scene->warnings = g_ptr_array_new_with_free_func(g_free);
	scene->link_warnings = g_ptr_array_new_with_free_func(g_free);
	scene->tangibles = g_ptr_array_new_with_free_func(free_tangible);
	scene->connections = g_array_new(false, false, sizeof(struct connection));
	part_init(&background_part, &scene->background);
	return scene;
}

struct scene *scene_clone(const struct scene *scene)
{
	struct scene *clone = g_memdup2(scene, sizeof(*scene));
	clone->name = g_strdup(scene->name);
	clone->path = g_strdup(scene->path);
	clone->folder = g_strdup(scene->folder);
	clone->authors = g_ptr_array_copy(scene->authors, copy_text, NULL);
	clone->warnings = g_ptr_array_copy(scene->warnings, copy_text, NULL);
	clone->link_warnings = g_ptr_array_copy(scene->link_warnings, copy_text, NULL);
	clone->tangibles = g_ptr_array_copy(scene->tangibles, copy_tangible, NULL);
	clone->connections = g_array_new(false, false, sizeof(struct connection));
	g_array_append_vals(clone->connections, scene->connections->data, scene->connections->len);
	clone->neighbours = NULL;
	clone->source = scene->source ? g_bytes_ref(scene->source) : NULL;
	part_copy(&background_part, &clone->background, &scene->background);
	return clone;
}

void scene_destroy(struct scene *scene)
{
	if (!scene)
		return;
	part_finish(&background_part, &scene->background);
	g_bytes_unref(scene->source);
	g_array_unref(scene->connections);
	g_clear_pointer(&scene->neighbours, g_array_unref);
	g_ptr_array_unref(scene->tangibles);
	g_ptr_array_unref(scene->link_warnings);
	g_ptr_array_unref(scene->warnings);
	g_ptr_array_unref(scene->authors);
	g_free(scene->folder);
	g_free(scene->path);
	g_free(scene->name);
	g_free(scene);
}

static unsigned lower_bound(const struct scene *scene, int32_t id)
{
	unsigned low = 0;
	unsigned high = scene->tangibles->len;
	while (low < high) {
		unsigned middle = (low + high) / 2;
		if (scene_at(scene, middle)->id < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

int scene_index(const struct scene *scene, int32_t id)
{
	unsigned index = lower_bound(scene, id);
	return index < scene->tangibles->len && scene_at(scene, index)->id == id ? (int)index : -1;
}

struct tangible *scene_find(const struct scene *scene, int32_t id)
{
	int index = scene_index(scene, id);
	return index < 0 ? NULL : scene_at(scene, (size_t)index);
}

void scene_put(struct scene *scene, struct tangible *tangible)
{
	int index = scene_index(scene, tangible->id);
	if (index >= 0) {
		tangible_destroy(scene_at(scene, (size_t)index));
		scene->tangibles->pdata[index] = tangible;
	} else {
		g_ptr_array_insert(scene->tangibles, (int)lower_bound(scene, tangible->id),
				   tangible);
	}
	tangible->handling.settled_x = tangible->x;
	tangible->handling.settled_y = tangible->y;
	tangible->handling.tracked_angle = tangible->angle;
	scene->connections_stale = true;
	scene_touch(scene, tangible);
}

void scene_remove(struct scene *scene, int32_t id)
{
	int index = scene_index(scene, id);
	if (index < 0)
		return;
	g_ptr_array_remove_index(scene->tangibles, (unsigned)index);
	scene->connections_stale = true;
	scene->removal_stamp = ++scene->stamp;
}

void scene_touch(struct scene *scene, struct tangible *tangible)
{
	tangible->stamp = ++scene->stamp;
}

const struct tangible *scene_global(const struct scene *scene, enum tangible_type type)
{
	const struct tangible *docked = NULL;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		if (tangible->type != type)
			continue;
		if (!tangible->docked)
			return tangible;
		if (!docked && type != TYPE_TONALIZER)
			docked = tangible;
	}
	return docked;
}

double scene_global_param(const struct scene *scene, enum tangible_type type, int param)
{
	const struct tangible *global = scene_global(scene, type);
	return global ? global->params[param] : catalog_type(type)->params[param].initial;
}

char *scene_describe(const struct scene *scene, const struct tangible *tangible)
{
	const char *type = tangible_type_name(tangible);
	if (!tangible->line)
		return g_strdup_printf("%s %d", type, tangible->id);
	return g_strdup_printf("%s:%d: %s %d", scene->path, tangible->line, type, tangible->id);
}
