/* The particles' physics, pacing and messages, in simulated time. */
#include "ipc/particles_codec.h"
#include "particles/field.h"
#include "particles/gauge.h"
#include "unit.h"

#define STEPS(seconds) ((int)((seconds) / FIELD_STEP_SECONDS))

static const struct field_config usual = {400, 500, 50, 0.7, 0.3, 200, 20};

struct rig {
	struct field field;
	struct pushers pushers;
	GArray *hits;
	GArray *times; /* of each hit, in seconds */
};

static struct rig rig_create(int count)
{
	struct rig rig = {.hits = g_array_new(false, false, sizeof(struct hit)),
			  .times = g_array_new(false, false, sizeof(double))};
	struct field_config config = usual;
	config.count = count;
	field_init(&rig.field, &config);
	pushers_init(&rig.pushers);
	return rig;
}

static void rig_destroy(struct rig *rig)
{
	g_array_unref(rig->times);
	g_array_unref(rig->hits);
	pushers_finish(&rig->pushers);
	field_finish(&rig->field);
}

static void run(struct rig *rig, int steps)
{
	for (int i = 0; i < steps; i++) {
		struct push pushes[MAX_PUSHES];
		size_t count = pushers_step(&rig->pushers, FIELD_STEP_SECONDS, pushes);
		field_step(&rig->field, pushes, count, rig->hits);
		while (rig->times->len < rig->hits->len)
			g_array_append_val(rig->times, rig->field.seconds);
	}
}

static void put(struct rig *rig, enum pusher_kind kind, double x, double y)
{
	g_autoptr(GArray) sightings = g_array_new(false, false, sizeof(struct sighting));
	struct sighting sighting = {1, {x, y}};
	g_array_append_val(sightings, sighting);
	pushers_see(&rig->pushers, kind, sightings);
}

/* Circles twice a second, seen at 60 Hz, and then leaves. */
static void stir(struct rig *rig, enum pusher_kind kind, double seconds)
{
	for (int step = 0; step < STEPS(seconds); step += 4) {
		double angle = 4 * G_PI * step * FIELD_STEP_SECONDS;
		put(rig, kind, 0.6 * cos(angle), 0.6 * sin(angle));
		run(rig, 4);
	}
	pushers_see(&rig->pushers, kind, NULL);
}

static struct hit hit_at(const struct rig *rig, size_t index)
{
	return g_array_index(rig->hits, struct hit, index);
}

/* One particle, thrown at the right border from its home just before it. */
static struct rig throw_one(double speed)
{
	struct rig rig = rig_create(1);
	struct place start = {1 - speed * FIELD_STEP_SECONDS / 2, 0.25};
	rig.field.particles[0].home = rig.field.particles[0].at = start;
	rig.field.particles[0].velocity.x = speed;
	return rig;
}

static void the_borders_of_the_field_are_the_rim_of_the_table(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int i = 0; i < 1000; i++) {
		struct place place = {g_rand_double(random), g_rand_double(random)};
		struct place back = place_in_field(place_on_table(place));
		assert_near(hypot(back.x - place.x, back.y - place.y), 0, 1e-6);
		struct place rim = place_on_table((struct place){1, place.y});
		assert_near(hypot(rim.x, rim.y), 1, 1e-12);
		assert_true(rim.x >= fabs(rim.y));
	}
	assert_near(place_in_field((struct place){0, -1e9}).y, 0, 1e-6);
}

static void a_hit_has_the_contracts_energy_and_the_bounce_its_restitution(void **state)
{
	struct rig rig = throw_one(0.5);
	struct particle *particle = &rig.field.particles[0];
	rig.field.params[CASCADE_RESTITUTION] = 0.4;
	run(&rig, 1);
	assert_int_equal(rig.hits->len, 1);
	struct hit hit = hit_at(&rig, 0);
	assert_true(hit.id == 0 && hit.x == 1 && hit.y == 0.25F && hit.surface == SURFACE_RIGHT);
	assert_near(hit.energy, 0.7 * 200 / 500 + 0.3 * 0.4 / 50, 0.003);
	assert_near(particle->velocity.x, -0.4 * 0.5, 0.002);

	double pixels = 0;
	double speed = 0;
	while (rig.hits->len == 1 && rig.field.seconds < 10) {
		double before = particle->at.x;
		speed = fabs(particle->velocity.x) * FIELD_PIXELS;
		run(&rig, 1);
		pixels += fabs(particle->at.x - before) * FIELD_PIXELS;
	}
	assert_int_equal(rig.hits->len, 2);
	assert_true(pixels > 20);
	assert_near(hit_at(&rig, 1).energy, 0.7 * speed / 500 + 0.3 * pixels / 50, 0.003);
	rig_destroy(&rig);
}

static void the_threshold_decides_what_counts_as_a_hit(void **state)
{
	for (int high = 0; high < 2; high++) {
		struct rig rig = throw_one(0.25);
		rig.field.params[CASCADE_HIT_THRESHOLD] = high ? 0.15 : 0.13;
		run(&rig, 1);
		assert_int_equal(rig.hits->len, !high);
		rig_destroy(&rig);
	}
}

static void a_particle_that_scrapes_along_a_border_is_heard_faintly(void **state)
{
	struct rig rig = rig_create(1);
	rig.field.particles[0].at = (struct place){1, 0.4};
	rig.field.particles[0].home = (struct place){1.1, 0.5};
	run(&rig, STEPS(5));
	assert_true(rig.hits->len >= 2);
	for (size_t i = 0; i < rig.hits->len; i++)
		assert_near(hit_at(&rig, i).energy, 0.1, 0.005);
	rig_destroy(&rig);
}

static void a_particle_waits_out_its_cooldown(void **state)
{
	for (int ms = 30; ms <= 120; ms += 45) {
		struct rig rig = rig_create(1);
		rig.field.params[CASCADE_HIT_COOLDOWN_MS] = ms;
		for (int i = 0; i < STEPS(1); i++) {
			rig.field.particles[0].at.x = 0;
			rig.field.particles[0].velocity.x = -1;
			run(&rig, 1);
		}
		const double *times = &g_array_index(rig.times, double, 0);
		assert_true(rig.times->len > 5);
		for (size_t i = 1; i < rig.times->len; i++)
			assert_near((times[i] - times[i - 1]) * 1000, ms + 2, 2.001);
		rig_destroy(&rig);
	}
}

static void the_bucket_holds_a_storm_to_its_rate_and_burst(void **state)
{
	struct rig rig = rig_create(2000);
	stir(&rig, PUSHER_FINGER, 4);
	const double *times = &g_array_index(rig.times, double, 0);
	assert_true(rig.times->len > 700);
	for (size_t first = 0; first < rig.times->len; first++) {
		for (size_t last = first; last < rig.times->len; last++)
			assert_true((double)(last - first + 1) <=
				    20.001 + 200 * (times[last] - times[first]));
	}
	rig_destroy(&rig);
}

static void stirring_hits_all_four_borders_and_then_everything_comes_home(void **state)
{
	for (int kind = 0; kind < PUSHER_KIND_COUNT; kind++) {
		struct rig rig = rig_create(400);
		stir(&rig, (enum pusher_kind)kind, 1);
		assert_false(rig.field.resting);
		run(&rig, STEPS(15));
		assert_true(rig.field.resting);
		unsigned surfaces = 0;
		for (size_t i = 0; i < rig.hits->len; i++) {
			struct hit hit = hit_at(&rig, i);
			float across = hit.surface < SURFACE_TOP ? hit.x : hit.y;
			assert_near(across, hit.surface % 2, 0);
			assert_true(hit.energy >= 0.1F && hit.energy <= 1);
			surfaces |= 1U << hit.surface;
		}
		assert_int_equal(surfaces, 15);
		rig_destroy(&rig);
	}
}

static void a_still_finger_parts_the_field_and_a_jittering_object_does_not(void **state)
{
	struct rig rig = rig_create(400);
	for (int i = 0; i < 100; i++) {
		put(&rig, PUSHER_OBJECT, 0.5 + 0.003 * (i % 2), 0);
		run(&rig, 4);
		assert_true(rig.field.resting);
	}
	put(&rig, PUSHER_FINGER, 0, 0);
	run(&rig, STEPS(5));
	for (int i = 0; i < 400; i++)
		assert_true(hypot(rig.field.particles[i].at.x - 0.5,
				  rig.field.particles[i].at.y - 0.5) > 0.1);
	rig_destroy(&rig);
}

/* How far from home the particles are in all, a second after a short stir. */
static double disorder_with(int param, double value)
{
	struct rig rig = rig_create(100);
	rig.field.params[param] = value;
	stir(&rig, PUSHER_FINGER, 0.2);
	run(&rig, STEPS(1));
	double sum = 0;
	for (const struct particle *each = rig.field.particles; each < rig.field.particles + 100;
	     each++)
		sum += hypot(each->at.x - each->home.x, each->at.y - each->home.y);
	rig_destroy(&rig);
	return sum;
}

static void spring_and_drag_restrain_while_push_and_reach_scatter(void **state)
{
	assert_true(disorder_with(CASCADE_K_HOME, 6) < disorder_with(CASCADE_K_HOME, 0.5) * 0.7);
	assert_true(disorder_with(CASCADE_K_DRAG, 3) < disorder_with(CASCADE_K_DRAG, 0.5) * 0.7);
	assert_true(disorder_with(CASCADE_SIGMA, 0.01) < disorder_with(CASCADE_SIGMA, 0.5) / 20);
	assert_true(disorder_with(CASCADE_K_GESTURE, 0) == 0);
	assert_true(disorder_with(CASCADE_K_GESTURE, 2) < disorder_with(CASCADE_K_GESTURE, 10) / 2);
}

/* Returns how many states came. With a push, there are 125 hits a second. */
static int watch(struct gauge *gauge, const struct push *push, double seconds,
		 struct ambience *last)
{
	int count = 0;
	for (int i = 0; i < STEPS(seconds); i++) {
		gauge_observe(gauge, push, push != NULL, push && i % 2, FIELD_STEP_SECONDS);
		count += gauge_take(gauge, 200, last);
	}
	return count;
}

static void state_comes_ten_times_a_second_and_once_when_idle(void **state)
{
	struct gauge gauge = {0};
	struct ambience last = {0};
	struct push push = {.velocity = {0.6, 0.8}};
	assert_int_equal(watch(&gauge, NULL, 4.5, &last), 5);
	assert_true(last.presence == 0);
	assert_int_equal(watch(&gauge, &push, 3.95, &last), 40);
	assert_near(last.activity, 125.0 / 200, 0.01);
	assert_near(last.gesture, 0.25, 0.01);
	assert_int_equal(watch(&gauge, NULL, 2.9, &last), 29);
	assert_true(last.presence == 1 && last.activity < 0.01 && last.gesture < 0.01);
	assert_int_equal(watch(&gauge, NULL, 5, &last), 6);
	assert_true(last.presence == 0);
}

static void a_picture_survives_the_bus(void **state)
{
	struct particles_picture sent;
	struct particles_picture got;
	particles_picture_init(&sent);
	particles_picture_init(&got);
	struct spark sparks[] = {{-1, 0.25F}, {0.5F, 7, 0.1F, -0.1F}};
	struct flash flash = {0.1F, -0.2F, 0.3F, 0.4F};
	g_array_append_vals(sent.sparks, sparks, 2);
	g_array_append_val(sent.flashes, flash);
	struct pack pack;
	pack_init(&pack);
	particles_picture_pack(&pack, &sent);
	msgpack_unpacked unpacked;
	assert_true(unpack_parse(&unpacked, pack.bytes->data, pack.bytes->len));
	particles_picture_unpack(&got, &unpacked.data);
	assert_true(got.sparks->len == 2 && got.flashes->len == 1);
	assert_near(g_array_index(got.sparks, struct spark, 0).y, 0.25, 1e-4);
	assert_near(g_array_index(got.sparks, struct spark, 1).y, 1, 0);
	assert_near(g_array_index(got.flashes, struct flash, 0).age_seconds, 0.4, 1e-4);
	particles_picture_unpack(&got, NULL);
	assert_true(got.sparks->len == 0 && got.flashes->len == 0);
	msgpack_unpacked_destroy(&unpacked);
	pack_finish(&pack);
	particles_picture_finish(&got);
	particles_picture_finish(&sent);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_borders_of_the_field_are_the_rim_of_the_table),
		cmocka_unit_test(a_hit_has_the_contracts_energy_and_the_bounce_its_restitution),
		cmocka_unit_test(the_threshold_decides_what_counts_as_a_hit),
		cmocka_unit_test(a_particle_that_scrapes_along_a_border_is_heard_faintly),
		cmocka_unit_test(a_particle_waits_out_its_cooldown),
		cmocka_unit_test(the_bucket_holds_a_storm_to_its_rate_and_burst),
		cmocka_unit_test(stirring_hits_all_four_borders_and_then_everything_comes_home),
		cmocka_unit_test(a_still_finger_parts_the_field_and_a_jittering_object_does_not),
		cmocka_unit_test(spring_and_drag_restrain_while_push_and_reach_scatter),
		cmocka_unit_test(state_comes_ten_times_a_second_and_once_when_idle),
		cmocka_unit_test(a_picture_survives_the_bus),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
