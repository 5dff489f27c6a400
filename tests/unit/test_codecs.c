#include "tests/unit/unit.h"

#include <errno.h>

#include "ipc/control_codec.h"
#include "ipc/message.h"
#include "ipc/scene_codec.h"
#include "model/connect.h"
#include "model/handle.h"
#include "model/number.h"
#include "scene/state.h"

static void randomise_part(GRand *random, const struct part_spec *spec, void *part)
{
	for (int f = 0; f < spec->field_count; f++) {
		const struct field_spec *field = &spec->fields[f];
		for (int i = 0; i < field->count; i++)
			field_numbers(field, part)[i] =
				g_rand_double_range(random, field->min, field->max);
		if (field->kind != FIELD_NUMBERS) {
			g_free(*field_text(field, part));
			*field_text(field, part) =
				g_strdup_printf("caf\xc3\xa9 <%u>.wav", g_rand_int(random));
		}
	}
}

static struct scene *random_scene(GRand *random)
{
	struct scene *scene = scene_create();
	for (int id = 0; id < 30; id++) {
		struct tangible *tangible = tangible_create(
			(enum tangible_type)g_rand_int_range(random, TYPE_OSCILLATOR, TYPE_COUNT),
			id);
		const struct type_spec *spec = tangible_spec(tangible);
		tangible->subtype = g_rand_int_range(random, 0, spec->subtype_count);
		tangible->color = g_rand_int(random);
		for (int i = 0; i < spec->param_count; i++)
			tangible->params[i] =
				param_from_travel(&spec->params[i], g_rand_double(random));
		if (spec->has_envelope)
			randomise_part(random, &envelope_part, &tangible->envelope);
		for (int i = 0; spec->part && i < spec->part->count; i++)
			randomise_part(random, spec->part, tangible_part(tangible, i));
		scene_put(scene, tangible);
		handle_put_down(scene, tangible, g_rand_double_range(random, -1, 1),
				g_rand_double_range(random, -1, 1),
				g_rand_double_range(random, 0, 360));
		handle_link(scene, tangible, g_rand_int_range(random, -1, id), true, NULL);
	}
	scene_connect(scene);
	return scene;
}

static void assert_same_scene(const struct scene *a, const struct scene *b)
{
	assert_int_equal(a->tangibles->len, b->tangibles->len);
	assert_int_equal(a->connections->len, b->connections->len);
	for (size_t i = 0; i < a->connections->len; i++)
		assert_int_equal(scene_connection(a, i)->to, scene_connection(b, i)->to);
	for (size_t i = 0; i < a->tangibles->len; i++) {
		const struct tangible *x = scene_at(a, i);
		const struct tangible *y = scene_at(b, i);
		const struct part_spec *part = tangible_spec(x)->part;
		assert_true(x->id == y->id && x->type == y->type && x->subtype == y->subtype &&
			    x->color == y->color);
		assert_true(x->x == y->x && x->y == y->y && x->angle == y->angle &&
			    x->docked == y->docked);
		assert_int_equal(x->hardlink_count, y->hardlink_count);
		for (size_t p = 0; p < MAX_PARAMS; p++)
			assert_near(x->params[p], y->params[p], 0);
		assert_memory_equal(&x->envelope, &y->envelope, sizeof(x->envelope));
		for (int k = 0; part && k < part->count * part->field_count; k++)
			assert_true(field_equal(&part->fields[k / part->count],
						tangible_part(x, k % part->count),
						tangible_part(y, k % part->count)));
	}
}

static struct scene *through_the_bus(const struct scene *scene, struct scene *mirror,
				     uint64_t stamp)
{
	struct pack pack;
	pack_init(&pack);
	if (mirror)
		scene_pack_changes(&pack, scene, stamp);
	else
		scene_pack(&pack, scene, NULL);
	nng_msg *msg = message_encode("scene.test", 7, &pack);
	struct message message;
	assert_int_equal(message_decode(&message, nng_msg_body(msg), nng_msg_len(msg)), 0);
	assert_int_equal(message.sender, 7);
	if (mirror)
		scene_unpack_changes(mirror, message.body);
	else
		mirror = scene_unpack(message.body);
	message_finish(&message);
	nng_msg_free(msg);
	pack_finish(&pack);
	return mirror;
}

static void snapshot_and_deltas_keep_a_mirror_exact(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int round = 0; round < 10; round++) {
		struct scene *scene = random_scene(random);
		struct scene *mirror = through_the_bus(scene, NULL, 0);
		for (size_t step = 0; step < 30; step++) {
			assert_same_scene(scene, mirror);
			uint64_t stamp = scene->stamp;
			handle_slide(scene, scene_at(scene, step), g_rand_double(random),
				     g_rand_double(random));
			handle_turn(scene, scene_at(scene, 29 - step), 100);
			scene_connect(scene);
			through_the_bus(scene, mirror, stamp);
		}
		scene_destroy(mirror);
		scene_destroy(scene);
	}
}

static void damaged_snapshots_give_only_values_in_range(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	struct scene *scene = random_scene(random);
	struct pack pack;
	pack_init(&pack);
	scene_pack(&pack, scene, NULL);
	int accepted = 0;
	for (int round = 0; round < 300; round++) {
		g_autofree uint8_t *bytes = g_memdup2(pack.bytes->data, pack.bytes->len);
		for (int i = 0; i < 4; i++)
			bytes[g_rand_int_range(random, 0, (int)pack.bytes->len)] =
				(uint8_t)g_rand_int(random);
		msgpack_unpacked unpacked;
		struct scene *damaged = unpack_parse(&unpacked, bytes, pack.bytes->len)
						? scene_unpack(&unpacked.data)
						: NULL;
		for (size_t i = 0; damaged && i < damaged->tangibles->len; i++) {
			const struct tangible *tangible = scene_at(damaged, i);
			const struct type_spec *spec = tangible_spec(tangible);
			for (int p = 0; p < spec->param_count; p++)
				assert_true(tangible->params[p] >= spec->params[p].min &&
					    tangible->params[p] <= spec->params[p].max);
		}
		accepted += damaged != NULL;
		scene_destroy(damaged);
		msgpack_unpacked_destroy(&unpacked);
	}
	assert_in_range(accepted, 10, 290);
	pack_finish(&pack);
	scene_destroy(scene);
}

static void frames_that_lie_or_come_from_another_version_are_refused(void **state)
{
	static const struct {
		const char *bytes;
		size_t size;
		int result;
	} cases[] = {
		{"a.b\0\x94\x01\x01\x01\x80", 9, 0},
		{"a.b\0\x94\x02\x01\x01\x80", 9, -EPROTONOSUPPORT},
		{"a.b\0\x94\x01\x01\x01\x80\x00", 10, -EBADMSG},
		{"a.b\0\x94\x01\x01\x01", 8, -EBADMSG},
		{"a.b\0\xdd\xff\xff\xff\xff", 9, -EBADMSG},
		{"a.b", 3, -EBADMSG},
	};
	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		struct message message;
		assert_int_equal(message_decode(&message, cases[i].bytes, cases[i].size),
				 cases[i].result);
		message_finish(&message);
	}
}

static void state_returns_whole_and_any_damage_is_noticed(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	struct scene *scene = random_scene(random);
	scene->source = g_bytes_new_static("<kept/>", 7);
	struct tracking_cursor cursor = {11, 12};
	g_autoptr(GBytes) packed = state_pack(scene, &cursor);
	g_autoptr(GBytes) sealed = state_seal(packed);
	cursor = (struct tracking_cursor){0};
	struct scene *opened = state_open(sealed, &cursor, NULL);
	assert_non_null(opened);
	assert_same_scene(scene, opened);
	assert_true(g_bytes_equal(scene->source, opened->source) && cursor.sender == 11 &&
		    cursor.serial == 12);
	int size = (int)g_bytes_get_size(sealed);
	for (int round = 0; round < 50; round++) {
		uint8_t *copy = g_memdup2(g_bytes_get_data(sealed, NULL), (size_t)size);
		int at = g_rand_int_range(random, 0, size);
		copy[at] ^= 0x10;
		g_autoptr(GBytes) damaged = g_bytes_new_take(copy, (size_t)(round % 2 ? size : at));
		assert_null(state_open(damaged, &cursor, NULL));
	}
	scene_destroy(opened);
	scene_destroy(scene);
}

static void numbers_survive_being_text(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	double read = 0;
	for (int i = 0; i < 2000; i++) {
		double value = ldexp(g_rand_double_range(random, -1, 1),
				     g_rand_int_range(random, -60, 60));
		assert_true(number_parse(number_format(value).text, &read) && read == value);
	}
	assert_true(number_parse(" 0,25 ", &read) && read == 0.25);
	static const char *const wrong[] = {"", "nan", "inf", "1e999", "0x10", "1,2,3", "1.5 dB"};
	for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++)
		assert_false(number_parse(wrong[i], &read));
}

static void control_text_stays_text_on_the_bus_and_in_a_line(void **state)
{
	char *words[] = {"/tactus/set", "24", "loop.0.filename", "it's #1 $(x) \\ \"y\".wav"};
	struct control control;
	struct control received;
	assert_true(control_init_words(&control, words, 4, NULL));
	struct pack pack;
	pack_init(&pack);
	control_pack(&pack, &control);
	msgpack_unpacked unpacked;
	assert_true(unpack_parse(&unpacked, pack.bytes->data, pack.bytes->len));
	assert_true(control_unpack(&received, &unpacked.data, NULL));
	g_autofree char *line = control_format(&received);
	g_auto(GStrv) again = NULL;
	assert_true(g_shell_parse_argv(line, NULL, &again, NULL));
	for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
		assert_string_equal(again[i], words[i]);
	msgpack_unpacked_destroy(&unpacked);
	pack_finish(&pack);
	control_finish(&received);
	control_finish(&control);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(snapshot_and_deltas_keep_a_mirror_exact),
		cmocka_unit_test(damaged_snapshots_give_only_values_in_range),
		cmocka_unit_test(frames_that_lie_or_come_from_another_version_are_refused),
		cmocka_unit_test(state_returns_whole_and_any_damage_is_noticed),
		cmocka_unit_test(numbers_survive_being_text),
		cmocka_unit_test(control_text_stays_text_on_the_bus_and_in_a_line),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
