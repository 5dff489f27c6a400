#include "model/asset.h"

#include "model/sampleplay.h"

#include <math.h>

struct asset_request *asset_request_create(enum asset_kind kind, const char *folder,
					   const char *file, const char *options)
{
	struct asset_request *request = g_new0(struct asset_request, 1);
	request->kind = kind;
	request->folder = g_strdup(folder);
	request->file = g_strdup(file);
	request->options = g_strdup(options);
	request->key = g_strdup_printf("%d\n%s\n%s\n%s", kind, folder, file, options);
	return request;
}

void asset_request_destroy(struct asset_request *request)
{
	if (!request)
		return;
	g_free(request->key);
	g_free(request->options);
	g_free(request->file);
	g_free(request->folder);
	g_free(request);
}

/* Lengths go in steps of a cent, so that a trembling tempo asks for few different ones. */
static char *stretch_options(const struct scene *scene, const struct tangible *loop, double beats)
{
	double length = 1 / loop->params[LOOP_SPEED];
	if (beats > 0)
		length *= beats * 60 / scene_global_param(scene, TYPE_TEMPO, TEMPO_TEMPO);
	char number[G_ASCII_DTOSTR_BUF_SIZE];
	g_ascii_formatd(number, sizeof(number), "%.7g", exp2(round(1200 * log2(length)) / 1200));
	return g_strconcat(beats > 0 ? STRETCH_TO_SECONDS : STRETCH_BY_RATIO, number, NULL);
}

static struct asset_request *loop_request(const struct scene *scene, const struct tangible *loop,
					  int index)
{
	const struct loop_slot *slot = &loop->slots[index % LOOP_SLOTS];
	bool stretched = index >= LOOP_SLOTS;
	if (!slot->filename[0] || (stretched && (loop->subtype != LOOP_PITCHLOCK || loop->docked)))
		return NULL;
	g_autofree char *options = stretched ? stretch_options(scene, loop, slot->beats) : NULL;
	return asset_request_create(ASSET_LOOP, scene->folder, slot->filename,
				    options ? options : "");
}

/* Its options are "d" or "s", for the subtype, and the program's name. */
static struct asset_request *bank_request(const struct scene *scene,
					  const struct tangible *sampleplay)
{
	if (!sampleplay->filename[0])
		return NULL;
	g_autofree char *options = g_strconcat(sampleplay->subtype == SAMPLEPLAY_DRUM ? "d" : "s",
					       sampleplay_program(sampleplay), NULL);
	return asset_request_create(ASSET_BANK, scene->folder, sampleplay->filename, options);
}

const char *asset_bank_program(const struct asset_request *request, bool *drums)
{
	*drums = request->options[0] == 'd';
	return request->options + (request->options[0] != '\0');
}

struct asset_request *asset_request_for(const struct scene *scene, const struct tangible *tangible,
					int index)
{
	if (tangible->type == TYPE_LOOP)
		return loop_request(scene, tangible, index);
	if (tangible->type == TYPE_SAMPLEPLAY && index == 0)
		return bank_request(scene, tangible);
	return NULL;
}

static void free_request(void *request)
{
	asset_request_destroy(request);
}

enum urgency {
	PLAYING,
	ON_TABLE,
	DOCKED,
	URGENCY_COUNT,
};

static enum urgency urgency_of(const struct tangible *tangible, int index)
{
	if (tangible->docked)
		return DOCKED;
	return tangible->type == TYPE_LOOP && index % LOOP_SLOTS != tangible_current_part(tangible)
		       ? ON_TABLE
		       : PLAYING;
}

GPtrArray *asset_requests(const struct scene *scene)
{
	GPtrArray *requests = g_ptr_array_new_with_free_func(free_request);
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
	for (enum urgency urgency = PLAYING; urgency < URGENCY_COUNT; urgency++) {
		for (size_t i = 0; i < (size_t)scene->tangibles->len * TANGIBLE_ASSETS; i++) {
			const struct tangible *tangible = scene_at(scene, i / TANGIBLE_ASSETS);
			int index = (int)(i % TANGIBLE_ASSETS);
			if (urgency_of(tangible, index) != urgency)
				continue;
			struct asset_request *request = asset_request_for(scene, tangible, index);
			if (request && !g_hash_table_contains(seen, request->key)) {
				request->playing = urgency == PLAYING;
				g_hash_table_add(seen, request->key);
				g_ptr_array_add(requests, request);
			} else {
				asset_request_destroy(request);
			}
		}
	}
	return requests;
}

struct asset *asset_create(enum asset_state state)
{
	struct asset *asset = g_new0(struct asset, 1);
	asset->state = state;
	asset->path = g_strdup("");
	asset->segments = g_ptr_array_new_with_free_func(g_free);
	asset->problems = g_ptr_array_new_with_free_func(g_free);
	return asset;
}

void asset_destroy(struct asset *asset)
{
	if (!asset)
		return;
	g_ptr_array_unref(asset->problems);
	g_ptr_array_unref(asset->segments);
	g_free(asset->path);
	g_free(asset);
}

static void free_asset(void *asset)
{
	asset_destroy(asset);
}

GHashTable *asset_table_create(void)
{
	return g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_asset);
}

void asset_table_warn(GHashTable *assets, const struct scene *scene, GPtrArray *warnings)
{
	g_autoptr(GHashTable) said = g_hash_table_new(g_str_hash, g_str_equal);
	for (size_t i = 0; i < (size_t)scene->tangibles->len * TANGIBLE_ASSETS; i++) {
		const struct tangible *tangible = scene_at(scene, i / TANGIBLE_ASSETS);
		struct asset_request *request =
			asset_request_for(scene, tangible, (int)(i % TANGIBLE_ASSETS));
		const struct asset *asset =
			request ? g_hash_table_lookup(assets, request->key) : NULL;
		for (size_t p = 0; asset && p < asset->problems->len; p++) {
			char *problem = g_ptr_array_index(asset->problems, p);
			if (!g_hash_table_add(said, problem))
				continue;
			g_autofree char *place = scene_describe(scene, tangible);
			g_ptr_array_add(warnings, g_strdup_printf("%s: %s", place, problem));
		}
		asset_request_destroy(request);
	}
}
