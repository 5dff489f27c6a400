/* The checks of `tactus doctor`. Each looks at one thing, and reports one or more findings. */
#pragma once

#include "ipc/message.h"
#include "launcher/cli.h"

enum verdict {
	VERDICT_OK,
	VERDICT_WARNING, /* it plays, but not as well or as safely as it could */
	VERDICT_FAILURE, /* it does not play */
};

struct doctor {
	const struct call *call;
	const struct settings *settings; /* those under examination */
	/* Of the running table; 0 and NULL without one. `status` is NULL too if it does not answer.
	 */
	int table_pid;
	const struct settings *table_settings;
	const msgpack_object *status;

	const char *check; /* the name of the one in progress */
	struct pack findings;
	enum verdict worst;
};

/* `mend` says what to do about it, and is NULL with VERDICT_OK. */
void doctor_report(struct doctor *doctor, enum verdict verdict, const char *mend,
		   const char *format, ...) G_GNUC_PRINTF(4, 5);

void doctor_check_pipewire(struct doctor *doctor);

void doctor_check_priority(struct doctor *doctor);
void doctor_check_locked_memory(struct doctor *doctor);

void doctor_check_udp_ports(struct doctor *doctor);
void doctor_check_bus_ports(struct doctor *doctor);

void doctor_check_library(struct doctor *doctor);
void doctor_check_runtime_folder(struct doctor *doctor);
void doctor_check_state_folder(struct doctor *doctor);
void doctor_check_shared_memory(struct doctor *doctor);
