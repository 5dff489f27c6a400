/* cmocka, and what every unit test shares. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <glib.h>
#include <math.h>
#include <string.h>

/* model/error.h has a macro of this name; tests use fail_msg(). */
#undef fail
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), print_error("\n"), _fail(__FILE__, __LINE__))

#define assert_near(value, expected, tolerance) \
	do { \
		double got_ = (value); \
		if (!(fabs(got_ - (expected)) <= (tolerance))) \
			fail_msg("%s is %.12g, not %.12g", #value, got_, (double)(expected)); \
	} while (0)

#define assert_contains(text, part) \
	do { \
		if (!strstr(text, part)) \
			fail_msg("\"%s\" lacks \"%s\"", text, part); \
	} while (0)

/* Property tests draw from this, so that a failure repeats. */
#define TEST_SEED 20261220

/* cmocka's asserts do not tell the static analyser that they never return. */
#ifdef __clang_analyzer__
#include <stdlib.h>
#undef assert_non_null
#define assert_non_null(pointer) ((pointer) ? (void)0 : abort())
#undef assert_true
#define assert_true(condition) ((condition) ? (void)0 : abort())
#endif
