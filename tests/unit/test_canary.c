#include "tests/unit/unit.h"

#include <nng/nng.h>
#include <nng/protocol/pair0/pair.h>

#include "ipc/canary.h"

#define PERIOD_MS 2
#define MOST_CALLS 10000

/* NNG calls this on its clean-up thread. */
static void hold_up(nng_pipe pipe, nng_pipe_ev event, void *gate)
{
	g_mutex_lock(gate);
	g_mutex_unlock(gate);
}

static bool turns(struct canary *canary, bool dead, int calls_in_a_row)
{
	int run = 0;
	for (int i = 0; i < MOST_CALLS && run < calls_in_a_row; i++) {
		run = canary_is_dead(canary) == dead ? run + 1 : 0;
		g_usleep((gulong)PERIOD_MS * 1000);
	}
	return run == calls_in_a_row;
}

static void canary_is_dead_exactly_while_nng_cannot_clean_up(void **state)
{
	static GMutex gate;
	struct canary *canary = canary_create(PERIOD_MS);
	assert_true(turns(canary, false, 50));
	nng_socket ends[2];
	nng_dialer dialer;
	assert_int_equal(nng_pair0_open(&ends[0]) | nng_pair0_open(&ends[1]), 0);
	nng_pipe_notify(ends[1], NNG_PIPE_EV_REM_POST, hold_up, &gate);
	assert_int_equal(nng_listen(ends[0], "inproc://test", NULL, 0), 0);
	assert_int_equal(nng_dial(ends[1], "inproc://test", &dialer, 0), 0);
	g_mutex_lock(&gate);
	nng_dialer_close(dialer);
	bool died = turns(canary, true, 100);
	g_mutex_unlock(&gate);
	assert_true(died);
	assert_true(turns(canary, false, 50));
	nng_close(ends[1]);
	nng_close(ends[0]);
	canary_destroy(canary);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(canary_is_dead_exactly_while_nng_cannot_clean_up),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
