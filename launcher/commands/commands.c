#include "launcher/commands/commands.h"

const struct command *const commands[] = {
	&play_command,    &status_command,  &scene_command,  &send_command,   &load_command,
	&save_command,    &restart_command, &stop_command,   &record_command, &inspect_command,
	&catalog_command, &convert_command, &render_command, &export_command, &snapshot_command,
	&kit_command,     &monitor_command, &doctor_command, &certs_command,  NULL,
};
