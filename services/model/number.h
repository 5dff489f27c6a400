/* Numbers as text, the same in every locale. */
#pragma once

#include <stdbool.h>

struct number_text {
	char text[32];
};

/* Accepts one finite decimal number, with spaces around it and a point or one decimal comma. */
bool number_parse(const char *text, double *value);

/* The shortest text that number_parse() reads back as exactly this value. */
struct number_text number_format(double value);

/* The double that a person meant by a float: 0.1f gives 0.1, not 0.10000000149. */
double number_from_float(float value);
