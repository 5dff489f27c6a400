/* The actions of `tactus kit`. Each takes the call's second argument. */
#pragma once

#include "launcher/cli.h"
#include "loader/bank/bank_file.h"

/* Reads a file, and prints its warnings. NULL, with an error that names it, on failure. */
struct draft *kit_open(struct locator *locator, const char *path, const char *program,
		       GError **error);

bool kit_check(const struct call *call, struct locator *locator, GError **error);
bool kit_save(const struct call *call, struct locator *locator, GError **error);
