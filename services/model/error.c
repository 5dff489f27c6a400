#include "model/error.h"

void error_set(GError **error, const char *format, ...)
{
	va_list args;
	va_start(args, format);
	GError *made = g_error_new_valist(g_quark_from_static_string("tactus"), 0, format, args);
	va_end(args);
	g_propagate_error(error, made);
}
