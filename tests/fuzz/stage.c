#include <math.h>

#include "audio/asset_cache.h"
#include "ipc/scene_codec.h"
#include "model/connect.h"
#include "model/edit.h"
#include "scene/patch/rtp.h"
#include "scene/state.h"
#include "tests/fuzz/fuzz.h"

/* A low rate gets further into each note for the same work, and leaves filters less room. */
#define RATE 16000

static void add_everything(struct stage *stage)
{
	for (int type = 0; type < TYPE_COUNT; type++) {
		g_autofree char *add = g_strdup_printf(
			"/tactus/add %d %s", type, catalog_type((enum tangible_type)type)->name);
		stage_say(stage, add);
	}
	g_assert_cmpuint(stage->scene->tangibles->len, >, TYPE_COUNT / 2);
}

void stage_init(struct stage *stage, struct fuzz_room *room, struct scene *scene)
{
	*stage = (struct stage){
		.room = room,
		.scene = scene ? scene : scene_create(),
		.assets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
		.cache = g_new0(struct asset_cache, 1),
	};
	asset_cache_init(stage->cache);
	if (!scene)
		add_everything(stage);
}

void stage_finish(struct stage *stage)
{
	engine_destroy(stage->engine);
	asset_cache_finish(stage->cache);
	g_free(stage->cache);
	g_hash_table_unref(stage->assets);
	scene_destroy(stage->scene);
}

static bool has_engine(struct stage *stage)
{
	if (stage->engine || stage->room->silent)
		return stage->engine != NULL;
	stage->engine = engine_create(&(struct engine_config){
		.rate = RATE,
		.channels = 2,
		.isa = "baseline", /* so that a case does the same on every processor */
		.bpm = scene_global_param(stage->scene, TYPE_TEMPO, TEMPO_TEMPO),
	});
	return true;
}

void stage_control(struct stage *stage, const struct control *control)
{
	if (control_spec(control->verb)->route == ROUTE_SCENE) {
		edit_apply(stage->scene, control, NULL);
		scene_connect(stage->scene);
	} else {
		edit_check_event(stage->scene, control, NULL);
		if (has_engine(stage))
			engine_play(stage->engine, control,
				    engine_position(stage->engine) + BLOCK_FRAMES);
	}
}

void stage_say(struct stage *stage, const char *line)
{
	g_auto(GStrv) words = g_strsplit(line, " ", -1);
	struct control control;
	g_assert_true(control_init_words(&control, words, (int)g_strv_length(words), NULL));
	stage_control(stage, &control);
	control_finish(&control);
}

/* No name that the fuzzer has made up is looked for on the disk. */
static void update_assets(struct stage *stage)
{
	g_autoptr(GPtrArray) requests = asset_requests(stage->scene);
	bool grown = false;
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *request = requests->pdata[i];
		grown |= g_hash_table_insert(stage->assets, g_strdup(request->key),
					     stage->room->stand_ins[request->kind]);
	}
	if (!grown)
		return;
	struct asset_cache next;
	asset_cache_build(&next, stage->cache, stage->room->store, stage->assets);
	asset_cache_finish(stage->cache);
	*stage->cache = next;
}

void stage_play(struct stage *stage, int blocks)
{
	float samples[2][BLOCK_FRAMES];
	if (!has_engine(stage))
		return;
	update_assets(stage);
	for (int block = 0; block < blocks; block++) {
		engine_update(stage->engine, stage->scene, &stage->cache->assets);
		engine_process(stage->engine, NULL, (float *[]){samples[0], samples[1]},
			       BLOCK_FRAMES);
		float peak = 0;
		for (int i = 0; i < BLOCK_FRAMES; i++)
			peak = fmaxf(peak,
				     isfinite(samples[0][i] + samples[1][i])
					     ? fmaxf(fabsf(samples[0][i]), fabsf(samples[1][i]))
					     : INFINITY);
		g_assert_cmpfloat(peak, <=, 1);
	}
	g_assert_cmpuint(engine_faults(stage->engine), ==, 0);
}

static GBytes *pack_tangibles(const struct scene *scene)
{
	struct pack pack;
	pack_init(&pack);
	scene_pack(&pack, scene, NULL);
	msgpack_unpacked whole;
	g_assert_true(unpack_parse(&whole, pack.bytes->data, pack.bytes->len));
	struct pack part;
	pack_init(&part);
	pack_object(&part, "tangibles", unpack_field(&whole.data, "tangibles"));
	msgpack_unpacked_destroy(&whole);
	pack_finish(&pack);
	return g_byte_array_free_to_bytes(part.bytes);
}

/* Takes `restored`. */
static void check_same_tangibles(const struct scene *scene, struct scene *restored)
{
	g_assert_nonnull(restored);
	g_autoptr(GBytes) before = pack_tangibles(scene);
	g_autoptr(GBytes) after = pack_tangibles(restored);
	scene_destroy(restored);
	g_assert_true(g_bytes_equal(before, after));
}

void stage_check_saving(const struct stage *stage)
{
	struct tracking_cursor cursor = {0};
	g_autoptr(GBytes) packed = state_pack(stage->scene, &cursor);
	g_autoptr(GBytes) sealed = state_seal(packed);
	check_same_tangibles(stage->scene, state_open(sealed, &cursor, NULL));

	/* XML cannot hold every text, so only the number of tangibles must carry over. */
	g_autoptr(GBytes) xml = rtp_write(stage->scene, NULL);
	struct scene *reread = xml ? rtp_read(xml, "saved.rtp", NULL) : NULL;
	g_assert_true(!xml == !reread);
	if (reread)
		g_assert_cmpuint(reread->tangibles->len, ==, stage->scene->tangibles->len);
	scene_destroy(reread);
}
