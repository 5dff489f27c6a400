#include <stdbool.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ipc/clock.h"
#include "ipc/log.h"
#include "launcher/prometheus.h"
#include "unit.h"

/* Standard error, turned to a file. */
struct capture {
	int saved;
	int file;
};

static struct capture capture_begin(void)
{
	struct capture capture = {dup(STDERR_FILENO), memfd_create("log", 0)};
	dup2(capture.file, STDERR_FILENO);
	g_set_prgname("tactus");
	return capture;
}

static char *capture_end(struct capture capture)
{
	dup2(capture.saved, STDERR_FILENO);
	close(capture.saved);
	g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", capture.file);
	char *text = NULL;
	assert_true(g_file_get_contents(path, &text, NULL, NULL));
	close(capture.file);
	return text;
}

static void a_flood_is_cut_off_and_counted_without_hiding_other_lines(void **state)
{
	struct log_limit flood = {0};
	struct capture capture = capture_begin();
	for (int i = 1; i <= 1000; i++)
		log_write(&flood, LOG_INFO, "flood %d", i);
	log_info("another matter");
	flood.window_start_ns -= 61 * NS_PER_SECOND;
	log_write(&flood, LOG_INFO, "a minute later");
	g_autofree char *text = capture_end(capture);
	assert_true(g_str_has_suffix(
		text, "tactus: flood 30\n"
		      "tactus: another matter\n"
		      "tactus: a minute later (970 more like this were not logged)\n"));
}

static void priorities_are_written_only_to_the_journal(void **state)
{
	struct capture capture = capture_begin();
	struct stat status;
	fstat(capture.file, &status);
	g_autofree char *stream =
		g_strdup_printf("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	g_setenv("JOURNAL_STREAM", stream, true);
	log_error("%s", "one\n<0>line");
	log_warning("two");
	g_setenv("JOURNAL_STREAM", "1:1", true);
	log_error("redirected");
	g_unsetenv("JOURNAL_STREAM");
	g_autofree char *text = capture_end(capture);
	assert_string_equal(
		text, "<3>tactus: one <0>line\n<4>tactus: warning: two\ntactus: redirected\n");
}

static void metrics_of_any_shape_are_named_grouped_and_escaped(void **state)
{
	json_object *status = json_tokener_parse(
		"{'new-one': {'on': true, 'text': '1', 'none': null, 'a.b': 0.5, 'a': {'b': 7},"
		" 'levels': [3, 4], 'peers': [{'name': 'a\\\"\\n\\\\', 'x': 1, 'y': 2}, {'x': "
		"5}]}}");
	g_autofree char *text = prometheus_format(status);
	json_object_put(status);
	g_autoptr(GRegex) comments = g_regex_new("^#.*\n", G_REGEX_MULTILINE, 0, NULL);
	g_autofree char *samples = g_regex_replace_literal(comments, text, -1, 0, "", 0, NULL);
	assert_string_equal(samples, "tactus_new_one_a_b 0.5\n"
				     "tactus_new_one_levels{item=\"0\"} 3\n"
				     "tactus_new_one_levels{item=\"1\"} 4\n"
				     "tactus_new_one_on 1\n"
				     "tactus_new_one_peers_x{item=\"a\\\"\\n\\\\\"} 1\n"
				     "tactus_new_one_peers_x{item=\"1\"} 5\n"
				     "tactus_new_one_peers_y{item=\"a\\\"\\n\\\\\"} 2\n"
				     "tactus_up 1\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_flood_is_cut_off_and_counted_without_hiding_other_lines),
		cmocka_unit_test(priorities_are_written_only_to_the_journal),
		cmocka_unit_test(metrics_of_any_shape_are_named_grouped_and_escaped),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
