#include "scene/patch/cargo.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "ipc/needs.h"
#include "ipc/text.h"

#define COMPARED_BYTES 16384

struct collector {
	struct scene *scene;
	struct locator *locator;
	GPtrArray *warnings;
	GPtrArray *parcels;
	GHashTable *by_name; /* NULL for a name that was not found */
};

static void parcel_destroy(void *data)
{
	struct parcel *parcel = data;
	g_ptr_array_unref(parcel->layout);
	g_ptr_array_unref(parcel->sources);
	g_ptr_array_unref(parcel->uses);
	g_free(parcel->path);
	g_free(parcel->place);
	g_free(parcel->name);
	g_free(parcel);
}

static struct parcel *seek(struct collector *collector, const struct tangible *owner,
			   const char *name, bool is_bank)
{
	const struct scene *scene = collector->scene;
	g_autofree char *place = owner ? scene_describe(scene, owner)
				       : g_strdup_printf("%s: background", scene->path);
	g_autofree char *kit = g_build_filename(name, LOCATE_KIT_FILE, NULL);
	char *path = is_bank ? locator_find(collector->locator, scene->folder, kit) : NULL;
	if (path)
		name = kit;
	else
		path = locator_find(collector->locator, scene->folder, name);
	if (!path) {
		g_ptr_array_add(
			collector->warnings,
			g_strdup_printf("%s: \"%s\" not found, so only its name is saved; add "
					"its folder with --library",
					place, name));
		return NULL;
	}
	struct parcel *parcel = g_new(struct parcel, 1);
	*parcel = (struct parcel){
		.name = g_strdup(name),
		.uses = g_ptr_array_new(),
		.place = g_steal_pointer(&place),
		.path = path,
		.sources = g_ptr_array_new_with_free_func(g_free),
		.layout = g_ptr_array_new_with_free_func(g_free),
	};
	g_ptr_array_add(collector->parcels, parcel);
	return parcel;
}

static void collect(struct collector *collector, const struct tangible *owner, char **name)
{
	if (!*name || !**name)
		return;
	bool is_bank = owner && name == &owner->filename;
	if (!g_hash_table_contains(collector->by_name, *name))
		g_hash_table_insert(collector->by_name, *name,
				    seek(collector, owner, *name, is_bank));
	struct parcel *parcel = g_hash_table_lookup(collector->by_name, *name);
	if (!parcel)
		return;
	g_ptr_array_add(parcel->uses, name);
	parcel->is_bank |= is_bank;
}

static void collect_part(struct collector *collector, const struct tangible *owner,
			 const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		if (spec->fields[f].kind == FIELD_FILE)
			collect(collector, owner, field_text(&spec->fields[f], part));
	}
}

GPtrArray *cargo_collect(struct scene *scene, struct locator *locator, GPtrArray *warnings)
{
	g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
	struct collector collector = {scene, locator, warnings,
				      g_ptr_array_new_with_free_func(parcel_destroy), by_name};
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		struct tangible *tangible = scene_at(scene, i);
		const struct part_spec *spec = tangible_spec(tangible)->part;
		collect(&collector, tangible, &tangible->filename);
		for (int p = 0; spec && p < spec->count; p++)
			collect_part(&collector, tangible, spec, tangible_part(tangible, p));
	}
	collect_part(&collector, NULL, &background_part, &scene->background);
	return collector.parcels;
}

/* The name as a path below a folder, or NULL if it starts elsewhere or climbs out. */
static char *as_inner_path(const char *name)
{
	g_autofree char *slashed = g_strdelimit(g_strdup(name), "\\", '/');
	g_autofree char *steps = g_strconcat("/", slashed, "/", NULL);
	if (slashed[0] == '/' || strchr(slashed, ':') || strstr(steps, "/../"))
		return NULL;
	g_autofree char *tidy = g_canonicalize_filename(slashed, "/");
	return g_strdup(tidy + 1);
}

/* The length, with its last slash, of the deepest folder that holds all of these. */
static size_t common_folder_length(const GPtrArray *paths)
{
	const char *first = paths->pdata[0];
	size_t length = strlen(first);
	for (size_t i = 0; i < paths->len; i++) {
		while (first[length - 1] != '/' || strncmp(first, paths->pdata[i], length) != 0)
			length--;
	}
	return length;
}

/* The folders that go before `main_file`, a path from the parcel's common folder, for the whole to
 * be the patch's name for it; or NULL if the name does not lead through the same folders. */
static char *folders_of_name(const char *inner, const char *main_file)
{
	if (!inner)
		return NULL;
	const char *slash = strrchr(main_file, '/');
	const char *inner_slash = strrchr(inner, '/');
	size_t own = slash ? (size_t)(slash + 1 - main_file) : 0;
	size_t named = inner_slash ? (size_t)(inner_slash + 1 - inner) : 0;
	if (own > named || strncmp(inner + named - own, main_file, own) != 0 ||
	    (named > own && inner[named - own - 1] != '/'))
		return NULL;
	return g_strndup(inner, named - own);
}

/* A bank that loses its name stays within a folder named as its own was. */
static char *folders_of_source(const struct parcel *parcel, size_t common)
{
	if (parcel->sources->len == 1 || common == 1)
		return g_strdup("");
	g_autofree char *folder = g_strndup(parcel->path, common);
	g_autofree char *name = g_path_get_basename(folder);
	return g_strconcat(name, "/", NULL);
}

void parcel_wrap(struct parcel *parcel, const struct settings *settings, GPtrArray *warnings)
{
	g_autoptr(GError) error = NULL;
	g_ptr_array_add(parcel->sources, g_strdup(parcel->path));
	if (parcel->is_bank && !needs_ask(parcel->path, settings, parcel->sources, &error))
		g_ptr_array_add(warnings,
				g_strdup_printf("%s: \"%s\" is saved without any files that it "
						"refers to: %s",
						parcel->place, parcel->name, error->message));
	size_t common = common_folder_length(parcel->sources);
	g_autofree char *inner = as_inner_path(parcel->name);
	g_autofree char *folders = folders_of_name(inner, parcel->path + common);
	if (folders)
		g_ptr_array_add(parcel->layout, g_steal_pointer(&inner));
	else
		folders = folders_of_source(parcel, common);
	for (size_t i = parcel->layout->len; i < parcel->sources->len; i++) {
		g_autofree char *path =
			g_strconcat(folders, (char *)parcel->sources->pdata[i] + common, NULL);
		g_ptr_array_add(parcel->layout, text_decode_name(path));
	}
}

char *parcel_prefix(const char *patch_name, int attempt)
{
	if (attempt == 0)
		return g_strdup("");
	return attempt == 1 ? g_strdup_printf("%s/", patch_name)
			    : g_strdup_printf("%s %d/", patch_name, attempt);
}

void parcel_settle(const struct parcel *parcel, const char *prefix, GPtrArray *warnings)
{
	g_autofree char *name = g_strconcat(prefix, parcel->layout->pdata[0], NULL);
	g_autofree char *inner = as_inner_path(parcel->name);
	if (g_strcmp0(inner, name) == 0)
		return;
	g_ptr_array_add(warnings, g_strdup_printf("%s: \"%s\" is saved as \"%s\"", parcel->place,
						  parcel->name, name));
	for (size_t i = 0; i < parcel->uses->len; i++) {
		char **use = parcel->uses->pdata[i];
		g_free(*use);
		*use = g_strdup(name);
	}
}

static bool streams_equal(FILE *a, FILE *b)
{
	char from_a[COMPARED_BYTES];
	char from_b[COMPARED_BYTES];
	for (size_t count = COMPARED_BYTES; count == COMPARED_BYTES;) {
		count = fread(from_a, 1, sizeof(from_a), a);
		if (fread(from_b, 1, sizeof(from_b), b) != count ||
		    memcmp(from_a, from_b, count) != 0)
			return false;
	}
	return !ferror(a);
}

bool cargo_files_identical(const char *a, const char *b)
{
	struct stat of_a;
	struct stat of_b;
	return stat(a, &of_a) == 0 && stat(b, &of_b) == 0 && of_a.st_dev == of_b.st_dev &&
	       of_a.st_ino == of_b.st_ino;
}

bool cargo_files_equal(const char *a, const char *b)
{
	struct stat of_a;
	struct stat of_b;
	if (stat(a, &of_a) < 0 || stat(b, &of_b) < 0 || of_a.st_size != of_b.st_size ||
	    !S_ISREG(of_a.st_mode) || !S_ISREG(of_b.st_mode))
		return false;
	if (cargo_files_identical(a, b))
		return true;
	FILE *streams[] = {fopen(a, "rbe"), fopen(b, "rbe")};
	bool equal = streams[0] && streams[1] && streams_equal(streams[0], streams[1]);
	for (size_t i = 0; i < G_N_ELEMENTS(streams); i++) {
		if (streams[i])
			(void)fclose(streams[i]);
	}
	return equal;
}
