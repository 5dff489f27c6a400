#include "tests/unit/unit.h"

#include <errno.h>

#include "shm/ring.h"
#include "shm/sample.h"
#include "shm/telemetry.h"

#define RECORDS 200000

static void ring_agrees_with_a_queue(void **state)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	g_autofree void *memory = g_malloc0(shm_ring_size(sizeof(int), 8));
	struct shm_ring ring;
	shm_ring_attach(&ring, memory, sizeof(int), 8);
	int written = 0;
	int read = 0;
	for (int i = 0; i < 10000; i++) {
		int record = -1;
		if (g_rand_boolean(random)) {
			assert_int_equal(shm_ring_push(&ring, &written),
					 written - read == 8 ? -EAGAIN : 0);
			written += written - read < 8;
		} else if (written == read) {
			assert_int_equal(shm_ring_pop(&ring, &record), -EAGAIN);
		} else {
			assert_int_equal(shm_ring_pop(&ring, &record), 0);
			assert_int_equal(record, read++);
		}
	}
}

static void *fill_ring(void *ring)
{
	for (uint64_t i = 0; i < RECORDS; i++) {
		const uint64_t record[3] = {i, ~i, i};
		while (shm_ring_push(ring, record) < 0)
			g_thread_yield();
	}
	return NULL;
}

static void ring_keeps_order_between_threads(void **state)
{
	uint64_t record[3];
	g_autofree void *memory = g_malloc0(shm_ring_size(sizeof(record), 4096));
	struct shm_ring ring;
	shm_ring_attach(&ring, memory, sizeof(record), 4096);
	GThread *writer = g_thread_new("writer", fill_ring, &ring);
	for (uint64_t i = 0; i < RECORDS; i++) {
		while (shm_ring_pop(&ring, record) < 0)
			g_thread_yield();
		assert_true(record[0] == i && record[1] == ~i && record[2] == i);
	}
	g_thread_join(writer);
}

struct wide {
	uint64_t words[32];
};

typedef SHM_LATEST(struct wide) latest_wide;

static void *store_values(void *data)
{
	latest_wide *latest = data;
	struct wide value;
	for (uint64_t i = 1; i <= RECORDS; i++) {
		for (size_t w = 0; w < G_N_ELEMENTS(value.words); w++)
			value.words[w] = i;
		shm_latest_store(latest, &value);
	}
	return NULL;
}

static void latest_is_never_torn_and_never_goes_back(void **state)
{
	latest_wide latest = {0};
	struct wide value;
	assert_int_equal(shm_latest_load(&latest, &value), -ENODATA);
	GThread *writer = g_thread_new("writer", store_values, &latest);
	for (uint64_t last = 0; last < RECORDS;) {
		if (shm_latest_load(&latest, &value) < 0)
			continue;
		for (size_t w = 0; w < G_N_ELEMENTS(value.words); w++)
			assert_true(value.words[w] == value.words[0]);
		assert_true(value.words[0] >= last);
		last = value.words[0];
	}
	g_thread_join(writer);
}

static void segment_is_named_only_when_whole_and_outlives_its_name(void **state)
{
	g_autofree char *folder = g_get_current_dir();
	struct shm_store *store = shm_store_create_shared(folder);
	struct shm_store *other = shm_store_create_shared("/another/table");
	struct shm_segment *made = NULL;
	struct shm_segment *opened = NULL;
	struct sample sample;
	assert_int_equal(sample_allocate(store, 2, 100, 44100, &made, &sample), 0);
	sample.channels[1][99] = 0.5F;
	assert_int_equal(shm_store_open(store, "a", NULL, SHM_READ, &opened), -ENOENT);
	assert_int_equal(shm_store_publish(store, made, "a"), 0);
	shm_segment_unref(made);
	assert_int_equal(shm_store_open(other, "a", NULL, SHM_READ, &opened), -ENOENT);
	assert_int_equal(shm_store_open(store, "a", &telemetry_format, SHM_READ, &opened), -EPROTO);
	assert_int_equal(shm_store_open(store, "a", &sample_format, SHM_READ, &opened), 0);
	assert_true(shm_store_holds(store, "a", opened));
	shm_store_sweep(store, "", NULL);
	assert_false(shm_store_holds(store, "a", opened));
	assert_int_equal(sample_view(opened, &sample), 0);
	assert_near(sample.channels[1][99], 0.5, 0);
	shm_segment_unref(opened);
	shm_store_destroy(other);
	shm_store_destroy(store);
}

static void sample_that_claims_more_than_its_segment_is_refused(void **state)
{
	struct shm_store *store = shm_store_create_private();
	struct shm_segment *segment = NULL;
	struct sample sample;
	assert_int_equal(sample_allocate(store, 1, 100, 48000, &segment, &sample), 0);
	*(int64_t *)segment->data = 100000;
	assert_int_equal(sample_view(segment, &sample), -EPROTO);
	shm_segment_unref(segment);
	shm_store_destroy(store);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ring_agrees_with_a_queue),
		cmocka_unit_test(ring_keeps_order_between_threads),
		cmocka_unit_test(latest_is_never_torn_and_never_goes_back),
		cmocka_unit_test(segment_is_named_only_when_whole_and_outlives_its_name),
		cmocka_unit_test(sample_that_claims_more_than_its_segment_is_refused),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
