/* The parts of recording that a running table cannot be made to show quickly. */
#include <fcntl.h>
#include <sndfile.h>
#include <unistd.h>

#include "audio/event_words.h"
#include "audio/tape.h"
#include "model/connect.h"
#include "model/cue.h"
#include "model/edit.h"
#include "model/handle.h"
#include "model/retrace.h"
#include "recorder/master_file.h"
#include "tests/unit/unit.h"

#define TANGIBLES 9

static void assert_sound_file(const char *path, int format, int64_t frames, float last)
{
	SF_INFO info = {0};
	SNDFILE *sound = sf_open(path, SFM_READ, &info);
	assert_non_null(sound);
	assert_int_equal(info.format, format | SF_FORMAT_FLOAT);
	assert_int_equal(info.frames, frames);
	float frame[2];
	sf_seek(sound, frames - 1, SEEK_SET);
	assert_int_equal(sf_readf_float(sound, frame, 1), 1);
	assert_near(frame[1], last, 0);
	sf_close(sound);
}

static void the_master_is_readable_after_every_write_and_passes_4_gb(void **state)
{
	struct master_file file = {open("master.wav", O_RDWR | O_CREAT, 0600), "master.wav", 48000,
				   2};
	const int64_t far_frame = (INT64_C(5) << 30) / 8;
	assert_true(master_file_write(&file, 0, (float[]){0, 0, 0.25F, 0.5F}, 2, NULL));
	assert_sound_file(file.path, SF_FORMAT_WAV, 2, 0.5F);
	assert_true(master_file_write(&file, far_frame, (float[]){0.1F, -0.75F}, 1, NULL));
	assert_sound_file(file.path, SF_FORMAT_RF64, far_frame + 1, -0.75F);
	close(file.fd);
	unlink(file.path);
}

static void the_journal_passes_entries_whole_and_counts_what_finds_no_room(void **state)
{
	struct shm_store *store = shm_store_create_private();
	struct take take;
	assert_int_equal(take_create(&take, store, "/take", 2), 0);
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	const size_t most = (size_t)5 << 20;
	g_autofree char *bytes = g_malloc(most);
	for (size_t i = 0; i < most; i++)
		bytes[i] = (char)(i % 251);
	for (int round = 0; round < 20; round++) {
		size_t size = (size_t)g_rand_int_range(random, 7 << 19, (int)most);
		enum take_entry_kind kind = TAKE_LINES;
		assert_true(take_journal_write(&take, TAKE_PATCH, bytes, size));
		assert_false(take_journal_write(&take, TAKE_LINES, bytes, most));
		g_autoptr(GBytes) entry = take_journal_peek(&take, &kind);
		assert_int_equal(kind, TAKE_PATCH);
		assert_int_equal(g_bytes_get_size(entry), size);
		assert_true(memcmp(g_bytes_get_data(entry, NULL), bytes, size) == 0);
		take_journal_skip(&take, entry);
		assert_null(take_journal_peek(&take, &kind));
	}
	assert_int_equal(take.header->lost_entries, 20);
	take_close(&take);
	shm_store_destroy(store);
}

static struct scene *make_table(void)
{
	static const enum tangible_type types[] = {TYPE_OSCILLATOR, TYPE_FILTER, TYPE_SEQUENCER,
						   TYPE_DELAY};
	struct scene *scene = scene_create();
	for (int32_t id = 0; id < TANGIBLES; id++) {
		scene_put(scene, tangible_create(types[id % 4], id));
		handle_put_down(scene, scene_find(scene, id), 0.4 * cos(id), 0.06 * id * sin(id),
				0);
	}
	scene_connect(scene);
	return scene;
}

struct rig {
	struct scene *scene;
	struct engine_assets assets;
	struct engine *engine;
	struct shm_store *store;
	struct take take;
	struct tape *tape;
};

static void rig_init(struct rig *rig, struct scene *scene)
{
	*rig = (struct rig){scene, {g_hash_table_new(g_str_hash, g_str_equal)}};
	rig->engine =
		engine_create(&(struct engine_config){.rate = 48000, .channels = 2, .bpm = 120});
	rig->store = shm_store_create_private();
	assert_int_equal(take_create(&rig->take, rig->store, "/take", 2), 0);
	rig->tape = tape_create(rig->engine, &rig->take, 48000);
	engine_update(rig->engine, scene, &rig->assets);
}

static void rig_finish(struct rig *rig)
{
	engine_destroy(rig->engine);
	tape_destroy(rig->tape);
	take_close(&rig->take);
	shm_store_destroy(rig->store);
	g_hash_table_unref(rig->assets.by_key);
	scene_destroy(rig->scene);
}

static void a_ring_that_nobody_drains_loses_sound_and_never_stops_the_engine(void **state)
{
	struct rig rig;
	rig_init(&rig, scene_create());
	float *outputs[2] = {NULL, NULL};
	engine_process(rig.engine, NULL, outputs,
		       (uint32_t)(rig.take.sound.capacity + 10) * BLOCK_FRAMES);
	assert_int_equal(rig.take.header->lost_frames, 10 * BLOCK_FRAMES);
	assert_int_equal(rig.take.header->frames,
			 engine_position(rig.engine) - ENGINE_LATENCY_FRAMES);
	rig_finish(&rig);
}

static void assert_cue_gives(const char *line, const struct timed_event *wanted)
{
	g_auto(GStrv) words = g_strsplit(line, " ", 0);
	struct cue cue;
	assert_true(cue_init_words(&cue, words, (int)g_strv_length(words), NULL));
	struct timed_event got = event_from_cue(&cue, 0);
	assert_true(got.id == wanted->id && got.event.kind == wanted->event.kind);
	assert_int_equal(got.event.channel, wanted->event.channel);
	assert_memory_equal(&got.event.cc, &wanted->event.cc, sizeof(got.event.cc));
}

static void midi_channels_and_bends_come_back_to_the_last_bit(void **state)
{
	for (int bend = -8192; bend < 8192; bend += 7) {
		struct event wheel = {.kind = EVENT_CC,
				      .cc = {CC_BEND, bend_as_controller((float)bend) / 127}};
		struct event key = {.kind = EVENT_NOTE_ON,
				    .channel = 9,
				    .note = {36, (float)(bend & 63 ? bend & 63 : 1) / 127}};
		const struct timed_event events[] = {{0, 5, wheel}, {0, 5, key}};
		for (size_t i = 0; i < G_N_ELEMENTS(events); i++) {
			g_autofree char *line = event_format(&events[i]);
			assert_cue_gives(line, &events[i]);
		}
	}
}

/* A verb that is added later must come back from the engine too, or a take would lack it. */
static void every_kind_of_event_is_recorded_as_the_message_that_it_was(void **state)
{
	struct rig rig;
	rig_init(&rig, make_table());
	float *outputs[2] = {NULL, NULL};
	for (int verb = 0; verb < VERB_COUNT; verb++) {
		const struct control_spec *spec = control_spec((enum verb)verb);
		struct control sent = {(enum verb)verb, (int)strlen(spec->signature)};
		if (spec->route != ROUTE_AUDIO)
			continue;
		for (int i = 0; i < sent.count; i++)
			sent.args[i].number = spec->signature[i] == 'i' ? 1 : 0.25 * i;
		int64_t frame = engine_position(rig.engine) + 7;
		assert_int_equal(engine_play(rig.engine, &sent, frame), 0);
		engine_process(rig.engine, NULL, outputs, BLOCK_FRAMES);
		struct mark mark = {0};
		while (mark.kind != MARK_EVENT)
			assert_true(tape_next_mark(rig.tape, &mark));
		g_autofree char *sent_line = control_format(&sent);
		g_autofree char *recorded_line = event_format(&mark.event);
		if (cue_is_address(recorded_line))
			assert_cue_gives(recorded_line, &mark.event);
		else
			assert_string_equal(recorded_line, sent_line);
		assert_int_equal(mark.frame, frame);
	}
	rig_finish(&rig);
}

static void apply_line(struct scene *scene, const char *line, bool must_apply)
{
	int count = 0;
	g_auto(GStrv) words = NULL;
	struct control control;
	struct cue cue;
	assert_true(g_shell_parse_argv(line, &count, &words, NULL));
	if (cue_is_address(words[0])) {
		assert_true(cue_init_words(&cue, words, count, NULL));
		cue_connect(scene, &cue);
		return;
	}
	assert_true(control_init_words(&control, words, count, NULL));
	assert_true(edit_apply(scene, &control, NULL) || !must_apply);
	control_finish(&control);
}

static void meddle(struct scene *scene, GRand *random)
{
	static const char *const edits[] = {
		"dock %d",
		"mute %d 1",
		"mute %d 0",
		"link %d 1 1",
		"link %d 3 1",
		"link %d 1 0",
		"set %d envelope.attack 30",
		"set %d envelope.release 7",
		"set %d envelope.points_x.2 0.9",
		"set %d envelope.points_y.2 0.4",
		"set %d sequence.1.steps.3 1",
		"set %d subtype saw",
		"place %d 0.2 -0.1 30",
		"delete %d",
		"add %d Filter",
		"add %d Oscillator",
	};
	int32_t id = g_rand_int_range(random, 0, TANGIBLES);
	struct tangible *tangible = scene_find(scene, id);
	if (tangible && !tangible->docked && g_rand_int_range(random, 0, 8)) {
		handle_slide(scene, tangible,
			     0.97 * tangible->x + g_rand_double_range(random, -0.03, 0.03),
			     0.97 * tangible->y + g_rand_double_range(random, -0.03, 0.03));
		handle_turn(scene, tangible, g_rand_double_range(random, -200, 200));
		return;
	}
	g_autoptr(GString) line = g_string_new("/tactus/");
	g_autofree char *number = g_strdup_printf("%d", id);
	g_string_append(line, edits[g_rand_int_range(random, 0, G_N_ELEMENTS(edits))]);
	g_string_replace(line, "%d", number, 1);
	apply_line(scene, line->str, false);
}

static void assert_sounds_the_same(const struct scene *a, const struct scene *b)
{
	assert_int_equal(a->tangibles->len, b->tangibles->len);
	for (size_t i = 0; i < a->tangibles->len; i++) {
		const struct tangible *x = scene_at(a, i);
		const struct tangible *y = scene_at(b, i);
		assert_true(x->id == y->id && x->type == y->type && x->subtype == y->subtype);
		assert_true(x->docked == y->docked &&
			    (x->docked || (x->x == y->x && x->y == y->y)));
		assert_memory_equal(x->params, y->params, sizeof(x->params));
		assert_memory_equal(&x->envelope.duration_ms, &y->envelope.duration_ms,
				    sizeof(x->envelope) - offsetof(struct envelope, duration_ms));
		if (x->type == TYPE_SEQUENCER)
			assert_memory_equal(x->sequences, y->sequences,
					    PRESETS * sizeof(struct sequence));
	}
	assert_int_equal(a->connections->len, b->connections->len);
	for (size_t i = 0; i < a->connections->len; i++) {
		const struct connection *x = scene_connection(a, i);
		bool found = false;
		for (size_t k = 0; k < b->connections->len; k++) {
			const struct connection *y = scene_connection(b, k);
			found |= x->from == y->from && x->to == y->to && x->muted == y->muted;
		}
		assert_true(found);
	}
}

static void retraced_lines_lead_a_replay_to_the_same_values_and_links(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	struct scene *live = make_table();
	struct scene *replica = retrace_replica(live);
	struct scene *replay = retrace_replica(live);
	int corrections = 0;
	for (int round = 0; round < 5000; round++) {
		uint64_t stamp = live->stamp;
		for (int count = g_rand_int_range(random, 1, 6); count > 0; count--)
			meddle(live, random);
		scene_connect(live);
		g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
		retrace(replica, live, stamp, lines);
		for (size_t i = 0; i < lines->len; i++) {
			apply_line(replay, lines->pdata[i], true);
			corrections += cue_is_address(lines->pdata[i]);
		}
		scene_connect(replay);
		assert_sounds_the_same(live, replay);
	}
	assert_true(corrections > 0);
	scene_destroy(replay);
	scene_destroy(replica);
	scene_destroy(live);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_master_is_readable_after_every_write_and_passes_4_gb),
		cmocka_unit_test(the_journal_passes_entries_whole_and_counts_what_finds_no_room),
		cmocka_unit_test(a_ring_that_nobody_drains_loses_sound_and_never_stops_the_engine),
		cmocka_unit_test(midi_channels_and_bends_come_back_to_the_last_bit),
		cmocka_unit_test(every_kind_of_event_is_recorded_as_the_message_that_it_was),
		cmocka_unit_test(retraced_lines_lead_a_replay_to_the_same_values_and_links),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
