#include "tests/unit/unit.h"

#include "audio/asset_cache.h"
#include "audio/engine/core.h"
#include "audio/engine/graph.h"
#include "model/asset.h"
#include "model/connect.h"
#include "model/handle.h"
#include "shm/sample.h"

#define RATE 48000
#define BPM 128
#define BEAT_FRAMES 22500
#define FRAMES ((size_t)BLOCK_FRAMES * 1024)

struct rig {
	struct scene *scene;
	struct asset_cache cache;
	struct engine *engine;
};

static struct rig rig_create(void)
{
	struct rig rig = {scene_create(), .engine = engine_create(&(struct engine_config){
						  .rate = RATE, .channels = 1, .bpm = BPM})};
	asset_cache_init(&rig.cache);
	return rig;
}

static void rig_finish(struct rig *rig)
{
	engine_destroy(rig->engine);
	asset_cache_finish(&rig->cache);
	scene_destroy(rig->scene);
}

static struct tangible *put(struct rig *rig, enum tangible_type type, int32_t id, double x,
			    double y)
{
	struct tangible *tangible = tangible_create(type, id);
	scene_put(rig->scene, tangible);
	handle_put_down(rig->scene, tangible, x, y, 0);
	return tangible;
}

/* Returns whether the engine still has work for its control thread. */
static bool play(struct rig *rig, float *out, size_t frames)
{
	bool busy = false;
	scene_connect(rig->scene);
	for (size_t done = 0; done < frames; done += BLOCK_FRAMES) {
		busy = engine_update(rig->engine, rig->scene, &rig->cache.assets);
		float *channel = out + done;
		engine_process(rig->engine, NULL, &channel, BLOCK_FRAMES);
	}
	return busy;
}

/* A one-beat loop that holds one cycle of a sine. */
static float *put_loop(struct rig *rig, int32_t id)
{
	struct tangible *loop = put(rig, TYPE_LOOP, id, 0.5, 0);
	loop->slots[0].beats = 1;
	g_free(loop->slots[0].filename);
	loop->slots[0].filename = g_strdup("cycle");
	struct shm_store *store = shm_store_create_private();
	struct shm_segment *segment = NULL;
	struct sample sample;
	assert_true(sample_allocate(store, 1, BEAT_FRAMES, RATE, &segment, &sample) == 0);
	for (int i = -SAMPLE_GUARD_FRAMES; i < BEAT_FRAMES + SAMPLE_GUARD_FRAMES; i++)
		sample.channels[0][i] = (float)(0.25 * sin(2 * M_PI * i / BEAT_FRAMES));
	shm_store_publish(store, segment, "cycle");
	shm_segment_unref(segment);
	struct asset *asset = asset_create(ASSET_READY);
	g_ptr_array_add(asset->segments, g_strdup("cycle"));
	struct asset_request *request = asset_request_for(rig->scene, loop, 0);
	g_autoptr(GHashTable) table = asset_table_create();
	g_hash_table_insert(table, g_strdup(request->key), asset);
	struct asset_cache empty = rig->cache;
	asset_cache_build(&rig->cache, &empty, store, table);
	asset_cache_finish(&empty);
	asset_request_destroy(request);
	shm_store_destroy(store);
	return sample.channels[0];
}

static void play_pattern_from(int64_t frame, double beat, float *out)
{
	struct rig rig = rig_create();
	put_loop(&rig, 1);
	put(&rig, TYPE_OSCILLATOR, 2, -0.5, 0)->params[OSCILLATOR_AMP] = 0.25;
	struct tangible *sequencer = put(&rig, TYPE_SEQUENCER, 3, -0.7, 0);
	sequencer->sequences[0].steps[1] = sequencer->sequences[0].steps[6] = 1;
	put(&rig, TYPE_DELAY, 4, -0.25, 0);
	rig.engine->position = frame;
	engine_set_beat(rig.engine, beat - (double)ENGINE_LATENCY_FRAMES / BEAT_FRAMES);
	play(&rig, out, FRAMES);
	assert_near(engine_beat(rig.engine),
		    beat + (double)(FRAMES - ENGINE_LATENCY_FRAMES) / BEAT_FRAMES, 1e-6);
	rig_finish(&rig);
}

static void sound_is_the_same_past_2_to_the_32_frames_and_after_years_of_beats(void **state)
{
	static float first[FRAMES];
	static float later[FRAMES];
	const double year_of_beats = BPM * 60.0 * 24 * 365;
	const int64_t frames[] = {(INT64_C(1) << 32) - (int64_t)FRAMES / 2,
				  (int64_t)year_of_beats * BEAT_FRAMES, INT64_C(1) << 44};
	play_pattern_from(0, 0, first);
	assert_true(fabsf(first[BEAT_FRAMES * 3 / 4]) > 0.1F);
	for (size_t i = 0; i < G_N_ELEMENTS(frames); i++) {
		play_pattern_from(frames[i], year_of_beats * (double)(1 + 2 * i), later);
		for (size_t n = 0; n < FRAMES; n++)
			assert_near(later[n], first[n], 1e-5);
	}
}

static void nan_never_reaches_the_output_and_the_sound_returns(void **state)
{
	static float out[FRAMES];
	struct rig rig = rig_create();
	float *samples = put_loop(&rig, 1);
	put(&rig, TYPE_FILTER, 2, 0.25, 0);
	samples[1000] = NAN;
	samples[3000] = INFINITY;
	play(&rig, out, FRAMES);
	for (size_t n = 0; n < FRAMES; n++)
		assert_true(fabsf(out[n]) <= 1);
	assert_true(engine_faults(rig.engine) > 0);
	assert_near(out[BEAT_FRAMES * 3 / 4 + ENGINE_LATENCY_FRAMES], -0.25, 0.01);
	rig_finish(&rig);
}

static void edit_at_random(struct rig *rig, GRand *random)
{
	struct tangible *tangible = scene_at(
		rig->scene, (size_t)g_rand_int_range(random, 0, (int)rig->scene->tangibles->len));
	int choice = g_rand_int_range(random, 0, 20);
	if (choice < 4)
		handle_dock(rig->scene, tangible);
	else if (choice < 7)
		handle_link(rig->scene, tangible, g_rand_int_range(random, -1, 8),
			    g_rand_boolean(random), NULL);
	else if (choice < 9)
		tangible->muted = !tangible->muted;
	else if (choice < 10)
		rig->scene->load_id++;
	else
		handle_put_down(rig->scene, tangible, g_rand_double_range(random, -0.2, 0.2),
				g_rand_double(random), 0);
	rig->scene->connections_stale = true;
}

/* A jump of size 1 reads 3 in the third difference; a low tone reads almost nothing, and a fade
 * that turns round halfway about a thousandth. */
static void any_rewiring_at_any_pace_is_free_of_clicks_and_leaves_nothing_behind(void **state)
{
	static float out[4 * FRAMES];
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	struct rig rig = rig_create();
	for (int32_t id = 0; id < 8; id++) {
		struct tangible *tangible = put(&rig,
						id < 2   ? TYPE_OSCILLATOR
						: id < 7 ? TYPE_FILTER
							 : TYPE_DELAY,
						id, 0, 1 - 0.1 * id);
		if (id < 2) {
			tangible->params[OSCILLATOR_MIDIFREQ] = 40 + 7 * id;
			tangible->params[OSCILLATOR_AMP] = 0.1;
		}
	}
	for (size_t done = 0; done < G_N_ELEMENTS(out); done += BLOCK_FRAMES) {
		if (done > 0 && g_rand_int_range(random, 0, 6) == 0)
			edit_at_random(&rig, random);
		play(&rig, out + done, BLOCK_FRAMES);
	}
	double energy = 0;
	for (size_t n = 3; n < G_N_ELEMENTS(out); n++) {
		assert_near(out[n] - 3 * out[n - 1] + 3 * out[n - 2] - out[n - 3], 0, 2e-3);
		energy += out[n] * out[n];
	}
	assert_true(energy / G_N_ELEMENTS(out) > 5e-4);
	for (size_t i = 0; i < rig.scene->tangibles->len; i++)
		handle_dock(rig.scene, scene_at(rig.scene, i));
	assert_false(play(&rig, out, FRAMES));
	assert_near(out[FRAMES / 32], 0, 0);
	assert_true(rig.engine->schedule->node_count <= FIXTURE_COUNT + 1);
	rig_finish(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(
			sound_is_the_same_past_2_to_the_32_frames_and_after_years_of_beats),
		cmocka_unit_test(nan_never_reaches_the_output_and_the_sound_returns),
		cmocka_unit_test(
			any_rewiring_at_any_pace_is_free_of_clicks_and_leaves_nothing_behind),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
