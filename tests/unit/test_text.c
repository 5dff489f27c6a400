#include "ipc/text.h"

#include "unit.h"

#define SAMPLE "name: Caf\u00e9 \u201cn\u00b0 5\u201d \u20ac\r\nnext: 1\n"

static void check(const void *data, size_t size, const char *code_page, const char *expected)
{
	g_autoptr(GBytes) text = text_decode(data, size, code_page, "f", NULL);
	assert_non_null(text);
	assert_string_equal(g_bytes_get_data(text, NULL), expected);
	assert_int_equal(g_bytes_get_size(text), strlen(expected));
}

static void check_as(const char *encoding, const char *saved, const char *code_page,
		     const char *expected)
{
	size_t size = 0;
	g_autofree char *data = g_convert(saved, -1, encoding, "UTF-8", NULL, &size, NULL);
	assert_non_null(data);
	check(data, size, code_page, expected);
}

static void every_unicode_form_gives_the_same_text(void **state)
{
	static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
	for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
		check_as(encodings[i], SAMPLE "\U0001f941", NULL, SAMPLE "\U0001f941");
		check_as(encodings[i], "\ufeff" SAMPLE, NULL, SAMPLE);
		check_as(encodings[i], "\ufeff\ufeff" SAMPLE, "windows-1251", SAMPLE);
		check_as(encodings[i], "\ufeff", NULL, "");
	}
	check_as("UTF-32LE", "\ufeff" SAMPLE, NULL, SAMPLE);
	check_as("UTF-32BE", "\ufeff" SAMPLE, NULL, SAMPLE);
}

static void other_bytes_are_the_declared_code_page_or_windows_1252(void **state)
{
	static const char *const declared[] = {NULL, "ISO-8859-1", "UTF-8", "utf-16", "nonsense"};
	for (size_t i = 0; i < G_N_ELEMENTS(declared); i++)
		check_as("WINDOWS-1252", SAMPLE, declared[i], SAMPLE);
	check_as("WINDOWS-1251", "\u0431\u0430\u0441", "windows-1251", "\u0431\u0430\u0441");
	g_autofree char *name = text_decode_name("caf\xe9");
	assert_string_equal(name, "caf\u00e9");
}

static void padding_at_the_end_is_dropped(void **state)
{
	check("a: 1\n\x1a", 6, NULL, "a: 1\n");
	check("a: 1\n\0\0", 7, NULL, "a: 1\n");
	check(NULL, 0, NULL, "");
}

static void binary_and_torn_files_are_refused_with_the_place(void **state)
{
	g_autoptr(GError) binary = NULL;
	g_autoptr(GError) torn = NULL;
	assert_null(text_decode("one\ntwo\0three", 13, NULL, "f", &binary));
	assert_contains(binary->message, "f:2: not a text file");
	assert_null(text_decode("\xff\xfex\0y", 5, NULL, "f", &torn));
	assert_contains(torn->message, "truncated at byte 4");
}

static void any_bytes_give_valid_utf8_or_an_error(void **state)
{
	static const unsigned char alphabet[] = {0, 'a', 0xff, 0xfe, 0xef, 0xbb, 0xbf, 0xd8, 0x81};
	g_autoptr(GRand) random = g_rand_new_with_seed(TEST_SEED);
	for (int round = 0; round < 20000; round++) {
		size_t size = (size_t)g_rand_int_range(random, 1, 12);
		g_autofree unsigned char *data = g_malloc(size);
		for (size_t i = 0; i < size; i++)
			data[i] = alphabet[g_rand_int_range(random, 0, sizeof(alphabet))];
		g_autoptr(GError) error = NULL;
		g_autoptr(GBytes) text = text_decode(data, size, NULL, "f", &error);
		assert_true(text ? g_utf8_validate_len(g_bytes_get_data(text, NULL),
						       g_bytes_get_size(text), NULL)
				 : error != NULL);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_unicode_form_gives_the_same_text),
		cmocka_unit_test(other_bytes_are_the_declared_code_page_or_windows_1252),
		cmocka_unit_test(padding_at_the_end_is_dropped),
		cmocka_unit_test(binary_and_torn_files_are_refused_with_the_place),
		cmocka_unit_test(any_bytes_give_valid_utf8_or_an_error),
	};
	return cmocka_run_group_tests(tests, NULL, NULL);
}
