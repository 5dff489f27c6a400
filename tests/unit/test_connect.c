#include "tests/unit/unit.h"

#include "model/connect.h"
#include "model/handle.h"

static struct tangible *put(struct scene *scene, enum tangible_type type, int32_t id, double x,
			    double y)
{
	struct tangible *tangible = tangible_create(type, id);
	scene_put(scene, tangible);
	handle_put_down(scene, tangible, x, y, 0);
	return tangible;
}

static void add_hardlink(struct tangible *from, int32_t to)
{
	from->hardlinks[from->hardlink_count++].to = to;
}

static int32_t target_of(struct scene *scene, int32_t id)
{
	scene_connect(scene);
	size_t index = connect_first_from(scene, id);
	bool found = index < scene->connections->len && scene_connection(scene, index)->from == id;
	return found ? scene_connection(scene, index)->to : NO_ID;
}

/* The rules, read straight from the manual. */
static int32_t expected_target(const struct scene *scene, const struct tangible *from)
{
	enum role role = tangible_spec(from)->role;
	if (from->docked || role == ROLE_GLOBAL)
		return NO_ID;
	bool controls = role == ROLE_CONTROLLER;
	double best = controls ? INFINITY : hypot(from->x, from->y);
	int32_t id = controls ? NO_ID : OUTPUT_ID;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *to = scene_at(scene, i);
		enum role to_role = tangible_spec(to)->role;
		bool inward = hypot(to->x, to->y) < hypot(from->x, from->y) - 1e-9;
		bool fits = controls ? to_role == ROLE_GENERATOR || to_role == ROLE_EFFECT
				     : to_role == ROLE_EFFECT && inward;
		double distance = hypot(to->x - from->x, to->y - from->y);
		if (fits && !to->docked && distance < best - 1e-9) {
			best = distance;
			id = to->id;
		}
	}
	return id;
}

/* On a coarse grid, so that there are many ties. */
static struct scene *random_scene(GRand *random)
{
	static const enum tangible_type types[] = {TYPE_OSCILLATOR, TYPE_FILTER, TYPE_DELAY,
						   TYPE_LFO, TYPE_TEMPO};
	struct scene *scene = scene_create();
	int count = g_rand_int_range(random, 1, 80);
	for (int id = 0; id < count; id++) {
		struct tangible *tangible =
			put(scene, types[g_rand_int_range(random, 0, G_N_ELEMENTS(types))], id,
			    g_rand_int_range(random, -10, 11) / 10.0,
			    g_rand_int_range(random, -10, 11) / 10.0);
		tangible->docked = g_rand_int_range(random, 0, 6) == 0;
	}
	return scene;
}

static void connections_follow_the_rules_on_any_table(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int round = 0; round < 300; round++) {
		struct scene *scene = random_scene(random);
		for (int32_t id = 0; id < (int32_t)scene->tangibles->len; id++)
			assert_int_equal(target_of(scene, id),
					 expected_target(scene, scene_find(scene, id)));
		scene_destroy(scene);
	}
}

static void disturb(struct scene *scene, GRand *random)
{
	int count = (int)scene->tangibles->len;
	struct tangible *tangible = scene_at(scene, (size_t)g_rand_int_range(random, 0, count));
	double x = g_rand_int_range(random, -10, 11) / 10.0;
	double y = g_rand_int_range(random, -10, 11) / 10.0;
	int choice = g_rand_int_range(random, 0, 10);
	if (choice == 0)
		handle_dock(scene, tangible);
	else if (choice == 1 && count > 1)
		scene_remove(scene, tangible->id);
	else if (choice == 2)
		put(scene, TYPE_FILTER, g_rand_int_range(random, 0, 100), x, y);
	else
		handle_put_down(scene, tangible, x, y, 0);
}

static void connections_still_follow_the_rules_after_any_changes(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int table = 0; table < 30; table++) {
		struct scene *scene = random_scene(random);
		for (int round = 0; round < 60; round++) {
			for (int changes = 1 << round % 6; changes > 0; changes--)
				disturb(scene, random);
			for (size_t i = 0; i < scene->tangibles->len; i++)
				assert_int_equal(target_of(scene, scene_at(scene, i)->id),
						 expected_target(scene, scene_at(scene, i)));
		}
		scene_destroy(scene);
	}
}

static void no_set_of_hardlinks_makes_a_cycle(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int round = 0; round < 300; round++) {
		struct scene *scene = random_scene(random);
		int count = (int)scene->tangibles->len;
		for (int i = 0; i < count * 3; i++)
			add_hardlink(scene_at(scene, (size_t)(i % count)),
				     g_rand_int_range(random, -1, count));
		scene_connect(scene);
		for (size_t i = 0; i < scene->connections->len; i++)
			assert_false(connect_reaches(scene, scene_connection(scene, i)->to,
						     scene_connection(scene, i)->from));
		scene_destroy(scene);
	}
}

static void hardlink_replaces_the_automatic_link_while_both_ends_are_down(void **state)
{
	struct scene *scene = scene_create();
	add_hardlink(put(scene, TYPE_OSCILLATOR, 1, 0, 0.8), 3);
	put(scene, TYPE_FILTER, 2, 0, 0.4);
	struct tangible *far = put(scene, TYPE_DELAY, 3, 0, -0.9);
	assert_int_equal(target_of(scene, 1), 3);
	handle_dock(scene, far);
	assert_int_equal(target_of(scene, 1), 2);
	assert_int_equal(scene->link_warnings->len, 0);
	scene_destroy(scene);
}

static void bad_hardlinks_are_set_aside_with_their_reason(void **state)
{
	struct scene *scene = scene_create();
	add_hardlink(put(scene, TYPE_OSCILLATOR, 1, 0.9, 0), 99);
	add_hardlink(put(scene, TYPE_FILTER, 2, 0, 0.3), 3);
	put(scene, TYPE_DELAY, 3, 0, 0.6);
	assert_int_equal(target_of(scene, 1), OUTPUT_ID);
	assert_int_equal(target_of(scene, 2), OUTPUT_ID);
	assert_int_equal(target_of(scene, 3), 2);
	assert_int_equal(scene->link_warnings->len, 2);
	assert_contains((char *)scene->link_warnings->pdata[0], "no such tangible");
	assert_contains((char *)scene->link_warnings->pdata[1], "cycle");
	scene_destroy(scene);
}

static void jitter_on_a_border_does_not_make_a_link_flap(void **state)
{
	struct scene *scene = scene_create();
	put(scene, TYPE_FILTER, 1, -0.2, 0.4);
	put(scene, TYPE_FILTER, 2, 0.2, 0.4);
	struct tangible *source = put(scene, TYPE_OSCILLATOR, 3, -0.01, 0.8);
	for (int i = 0; i < 20; i++) {
		handle_slide(scene, source, i % 2 ? 0.01 : -0.01, 0.8);
		assert_int_equal(target_of(scene, 3), 1);
	}
	handle_slide(scene, source, 0.04, 0.8);
	assert_int_equal(target_of(scene, 3), 2);
	scene_destroy(scene);
}

static void each_touch_toggles_a_hardlink_once(void **state)
{
	struct scene *scene = scene_create();
	struct tangible *filter = put(scene, TYPE_FILTER, 1, 0, 0.4);
	struct tangible *source = put(scene, TYPE_OSCILLATOR, 2, 0, 0.8);
	double touching = filter->y + 2 * TANGIBLE_RADIUS;
	for (int i = 0; i < 9; i++) {
		handle_slide(scene, source, 0, touching + (i % 2 ? 0.005 : -0.005));
		assert_int_equal(source->hardlink_count, 1);
	}
	handle_slide(scene, source, 0, 0.8);
	handle_slide(scene, filter, 0, 0.7);
	assert_int_equal(source->hardlink_count, 0);
	handle_put_down(scene, filter, 0, 0.75, 0);
	handle_slide(scene, filter, 0, 0.76);
	assert_int_equal(source->hardlink_count, 0);
	scene_destroy(scene);
}

static void turning_is_relative_and_slots_hold_against_jitter(void **state)
{
	struct scene *scene = scene_create();
	struct tangible *oscillator = put(scene, TYPE_OSCILLATOR, 1, 0, 0.8);
	double note = oscillator->params[OSCILLATOR_MIDIFREQ];
	handle_put_down(scene, oscillator, 0, 0.7, 350);
	assert_near(oscillator->params[OSCILLATOR_MIDIFREQ], note, 0);
	handle_turn_to(scene, oscillator, 20);
	assert_near(oscillator->params[OSCILLATOR_MIDIFREQ], note + 2, 1e-9);

	struct tangible *loop = put(scene, TYPE_LOOP, 2, 0.8, 0);
	const double angles[][2] = {{50, 0},  {60, 1},  {40, 1}, {90, 1},
				    {180, 2}, {270, 3}, {0, 0},  {270, 3}};
	for (size_t i = 0; i < G_N_ELEMENTS(angles); i++) {
		handle_turn_to(scene, loop, angles[i][0]);
		assert_int_equal(tangible_current_part(loop), (int)angles[i][1]);
	}
	scene_destroy(scene);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(connections_follow_the_rules_on_any_table),
		cmocka_unit_test(connections_still_follow_the_rules_after_any_changes),
		cmocka_unit_test(no_set_of_hardlinks_makes_a_cycle),
		cmocka_unit_test(hardlink_replaces_the_automatic_link_while_both_ends_are_down),
		cmocka_unit_test(bad_hardlinks_are_set_aside_with_their_reason),
		cmocka_unit_test(jitter_on_a_border_does_not_make_a_link_flap),
		cmocka_unit_test(each_touch_toggles_a_hardlink_once),
		cmocka_unit_test(turning_is_relative_and_slots_hold_against_jitter),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
