/* The syntax of SFZ: comments, #include and #define, headers, and opcodes whose values may hold
 * spaces. It knows no opcode. */
#pragma once

#include "loader/bank/draft.h"

/* `place` is "file:line". Either function may fail, which ends the scan. */
struct sfz_listener {
	bool (*on_header)(void *data, const char *name, const char *place, GError **error);
	bool (*on_opcode)(void *data, const char *name, const char *value, const char *place,
			  GError **error);
	void *data;
};

bool sfz_scan(struct draft *draft, const char *text, const char *path,
	      const struct sfz_listener *listener, GError **error);
