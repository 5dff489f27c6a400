/* Every subcommand of `tactus`; each has a file of its own here. */
#pragma once

#include "launcher/cli.h"

/* In the order of `tactus --help`; ends with NULL. */
extern const struct command *const commands[];

extern const struct command catalog_command;
extern const struct command convert_command;
extern const struct command doctor_command;
extern const struct command certs_command;
extern const struct command export_command;
extern const struct command inspect_command;
extern const struct command kit_command;
extern const struct command load_command;
extern const struct command monitor_command;
extern const struct command play_command;
extern const struct command record_command;
extern const struct command render_command;
extern const struct command restart_command;
extern const struct command save_command;
extern const struct command scene_command;
extern const struct command send_command;
extern const struct command snapshot_command;
extern const struct command status_command;
extern const struct command stop_command;
