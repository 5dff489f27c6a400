#include "model/number.h"

#include <glib.h>
#include <math.h>
#include <string.h>

bool number_parse(const char *text, double *value)
{
	char copy[128];
	if (g_strlcpy(copy, text, sizeof(copy)) >= sizeof(copy))
		return false;
	g_strstrip(copy);
	char *comma = strchr(copy, ',');
	if (comma)
		*comma = '.';
	if (!copy[0] || copy[strspn(copy, "0123456789+-.eE")])
		return false;
	char *end = NULL;
	double parsed = g_ascii_strtod(copy, &end);
	if (*end || !isfinite(parsed))
		return false;
	*value = parsed;
	return true;
}

struct number_text number_format(double value)
{
	static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
	struct number_text out;
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
		g_ascii_formatd(out.text, sizeof(out.text), formats[i], value);
		if (g_ascii_strtod(out.text, NULL) == value)
			break;
	}
	return out;
}

double number_from_float(float value)
{
	struct number_text out;
	g_ascii_formatd(out.text, sizeof(out.text), "%.7g", value);
	double tidy = g_ascii_strtod(out.text, NULL);
	return (float)tidy == value ? tidy : value;
}
