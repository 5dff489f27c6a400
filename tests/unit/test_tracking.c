#include "unit.h"

#include "tracking/intake.h"
#include "tracking/markers.h"
#include "tracking/memory.h"

#define FRAME_NS (NS_PER_SECOND / 60)

struct rig {
	struct surface surface;
	struct intake intake;
	struct tracking_frame frame;
	int64_t now_ns;
};

static void on_control(void *data, const struct control *control)
{
	assert_true(control->from_udp);
}

static void publish(void *data)
{
	struct rig *rig = data;
	surface_take_frame(&rig->surface, &rig->frame);
}

static int set_up(void **state)
{
	struct rig *rig = g_new0(struct rig, 1);
	struct settings *settings = settings_create();
	assert_true(surface_init(&rig->surface, settings, 0, NULL));
	settings_destroy(settings);
	intake_init(&rig->intake, &rig->surface, (struct intake_output){on_control, publish, rig});
	tracking_frame_init(&rig->frame);
	*state = rig;
	return 0;
}

static int tear_down(void **state)
{
	struct rig *rig = *state;
	tracking_frame_finish(&rig->frame);
	intake_finish(&rig->intake);
	surface_finish(&rig->surface);
	g_free(rig);
	return 0;
}

/* A repeat frame of objects. Each is {session, fiducial, x in hundredths of the picture}; with a
 * negative x it is only listed as alive. */
static GBytes *repeat_of(const int (*objects)[3], int count)
{
	lo_bundle bundle = lo_bundle_new(LO_TT_IMMEDIATE);
	lo_message alive = lo_message_new();
	lo_message_add_string(alive, "alive");
	lo_bundle_add_message(bundle, "/tuio/2Dobj", alive);
	for (int i = 0; i < count; i++) {
		lo_message_add_int32(alive, objects[i][0]);
		if (objects[i][2] < 0)
			continue;
		lo_message set = lo_message_new();
		lo_message_add(set, "siifff", "set", objects[i][0], objects[i][1],
			       objects[i][2] / 100.0, 0.5, 0.0);
		lo_bundle_add_message(bundle, "/tuio/2Dobj", set);
	}
	lo_message fseq = lo_message_new();
	lo_message_add(fseq, "si", "fseq", -1);
	lo_bundle_add_message(bundle, "/tuio/2Dobj", fseq);
	size_t size = 0;
	void *data = lo_bundle_serialise(bundle, NULL, &size);
	lo_bundle_free_recursive(bundle);
	return g_bytes_new_take(data, size);
}

static void feed(struct rig *rig, const char *sender, const int (*objects)[3], int count)
{
	g_autoptr(GBytes) bytes = repeat_of(objects, count);
	assert_true(intake_packet(&rig->intake, g_bytes_get_data(bytes, NULL),
				  g_bytes_get_size(bytes), sender, rig->now_ns, NULL));
}

static struct tracked_object after_ms(struct rig *rig, int64_t ms, int32_t id)
{
	rig->now_ns += ms * NS_PER_MS;
	surface_expire(&rig->surface, rig->now_ns);
	return markers_get(&rig->surface, id)->object;
}

static void grace_lasts_150_ms_from_the_first_frame_without_the_marker(void **state)
{
	struct rig *rig = *state;
	feed(rig, "a", (const int[][3]){{1, 47, 75}}, 1);
	feed(rig, "a", NULL, 0);
	assert_true(after_ms(rig, 149, 47).present);
	feed(rig, "a", (const int[][3]){{1, 47, -1}}, 1);
	assert_true(after_ms(rig, 1000, 47).present);
	feed(rig, "a", NULL, 0);
	assert_true(after_ms(rig, 149, 47).present);
	feed(rig, "a", NULL, 0);
	assert_false(after_ms(rig, 1, 47).present);
}

static void of_two_copies_the_newer_counts_and_the_older_takes_over(void **state)
{
	struct rig *rig = *state;
	feed(rig, "a", (const int[][3]){{1, 47, 75}}, 1);
	feed(rig, "a", (const int[][3]){{1, 47, -1}, {2, 47, 25}}, 2);
	feed(rig, "a", (const int[][3]){{1, 47, 100}, {2, 47, -1}}, 2);
	assert_near(after_ms(rig, 1000, 47).x, -0.5, 0);
	feed(rig, "a", (const int[][3]){{1, 47, -1}}, 1);
	assert_true(after_ms(rig, 1000, 47).present);
	assert_near(after_ms(rig, 0, 47).x, 1, 0);
}

static void a_crowd_of_senders_cannot_push_out_the_real_tracker(void **state)
{
	struct rig *rig = *state;
	feed(rig, "real", (const int[][3]){{1, 47, 75}}, 1);
	for (int i = 0; i < 1000; i++) {
		g_autofree char *sender = g_strdup_printf("stray %d", i);
		rig->now_ns += NS_PER_MS;
		feed(rig, sender, NULL, 0);
	}
	assert_int_equal(rig->surface.sources->len, SURFACE_MAX_SOURCES);
	feed(rig, "real", NULL, 0);
	assert_false(after_ms(rig, 150, 47).present);
}

static void the_markers_are_bounded_and_gone_ones_make_room(void **state)
{
	struct rig *rig = *state;
	static int objects[SURFACE_MAX_MARKERS + 10][3];
	for (int i = 0; i < SURFACE_MAX_MARKERS + 10; i++)
		memcpy(objects[i], (int[]){i, i, 50}, sizeof(objects[i]));
	feed(rig, "a", (const int(*)[3])objects, SURFACE_MAX_MARKERS + 10);
	assert_int_equal(rig->surface.overflows, 10);
	feed(rig, "a", NULL, 0);
	surface_expire(&rig->surface, NS_PER_SECOND);
	feed(rig, "a", (const int[][3]){{1, 90000, 75}}, 1);
	assert_int_equal(rig->frame.objects->len, SURFACE_MAX_MARKERS);
	assert_int_equal(g_tree_nnodes(rig->surface.markers), 1);
}

static void damaged_packets_and_memories_are_taken_or_refused_whole(void **state)
{
	struct rig *rig = *state;
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	g_autoptr(GBytes) good = repeat_of((const int[][3]){{1, 47, 75}, {2, 8, 25}}, 2);
	int refused = 0;
	for (int i = 0; i < 20000; i++) {
		int size = (int)g_bytes_get_size(good);
		size -= i % 4 ? 0 : g_rand_int_range(random, 0, size);
		g_autofree uint8_t *data = g_memdup2(g_bytes_get_data(good, NULL), (size_t)size);
		data[g_rand_int_range(random, 0, size)] = (uint8_t)g_rand_int(random);
		publish(rig);
		bool taken = intake_packet(&rig->intake, data, (size_t)size, "a", i, NULL);
		assert_true(taken || !rig->surface.changed);
		refused += !taken;
	}
	assert_in_range(refused, 5000, 15000);
	struct pack memory;
	pack_init(&memory);
	memory_pack(&memory, &rig->surface);
	for (size_t size = 0; size < memory.bytes->len; size += 97)
		assert_false(memory_restore(&rig->surface, memory.bytes->data, size, 0));
	assert_true(memory_restore(&rig->surface, memory.bytes->data, memory.bytes->len, 0));
	pack_finish(&memory);
}

static void a_slow_noisy_turn_is_followed_and_then_held(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	struct steady_angle angle = steady_angle_at(340);
	double settled = 0;
	for (int frame = 1; frame < 100000; frame++) {
		double truth = 340 + MIN(frame / 4.0, 60);
		double before = angle.held;
		steady_angle_read(&angle, fmod(truth + g_rand_double_range(random, -3, 3), 360), 9,
				  frame * FRAME_NS);
		assert_true(remainder(angle.held - before, 360) >= 0);
		assert_near(remainder(angle.held - truth, 360), 0, frame < 60 ? 12 : 6);
		settled = frame <= 360 ? angle.held : settled;
	}
	assert_near(angle.held, settled, 0);
	assert_near(angle.held, 40, 3);
}

static void a_slide_is_exact_and_then_held(void **state)
{
	struct steady_place place = steady_place_at(0, 0);
	for (int frame = 1; frame <= 101; frame++)
		steady_place_read(&place, frame * 0.003, 0, 0.02, frame * FRAME_NS);
	assert_near(place.x, 0.303, 1e-12);
	steady_place_read(&place, 0.295, 0.005, 0.02, 200 * FRAME_NS);
	assert_near(place.x, 0.303, 1e-12);
}

static void calibration_has_an_inverse_and_mirrors_turning(void **state)
{
	struct pose seen = {0.3, -0.4, 30};
	for (int flips = 0; flips < 4; flips++) {
		struct calibration calibration = {flips & 1, flips & 2, 1.3, 0.8, 70, 0.1, -0.2};
		struct pose placed = calibration_apply(&calibration, seen);
		struct pose back = calibration_invert(&calibration, placed);
		assert_near(hypot(back.x - seen.x, back.y - seen.y), 0, 1e-12);
		assert_near(back.angle, 30, 1e-9);
		assert_near(placed.angle, ((double[]){100, 40, 220, 280})[flips], 1e-9);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(
			grace_lasts_150_ms_from_the_first_frame_without_the_marker, set_up,
			tear_down),
		cmocka_unit_test_setup_teardown(
			of_two_copies_the_newer_counts_and_the_older_takes_over, set_up, tear_down),
		cmocka_unit_test_setup_teardown(a_crowd_of_senders_cannot_push_out_the_real_tracker,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(the_markers_are_bounded_and_gone_ones_make_room,
						set_up, tear_down),
		cmocka_unit_test_setup_teardown(
			damaged_packets_and_memories_are_taken_or_refused_whole, set_up, tear_down),
		cmocka_unit_test(a_slow_noisy_turn_is_followed_and_then_held),
		cmocka_unit_test(a_slide_is_exact_and_then_held),
		cmocka_unit_test(calibration_has_an_inverse_and_mirrors_turning),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
