/* What the system allows the audio process. A running table is asked rather than this process,
 * because a unit's limits are not a shell's. */
#include <sys/resource.h>
#include <unistd.h>

#include "audio/realtime.h"
#include "launcher/commands/doctor.h"

#define MEND_LIMIT(line) \
	"Put \"" line "\" in /etc/security/limits.d/tactus.conf, add this user to the group " \
	"audio, and restart the machine."

static void *try_priority(void *granted)
{
	*(bool *)granted = realtime_raise(gettid());
	return NULL;
}

void doctor_check_priority(struct doctor *doctor)
{
	const msgpack_object *reported =
		unpack_field(unpack_field(doctor->status, "audio"), "realtime");
	bool granted = unpack_bool(reported, NULL, false);
	if (!reported)
		g_thread_join(g_thread_new("trial", try_priority, &granted));
	if (granted)
		doctor_report(doctor, VERDICT_OK, NULL, "the audio thread %s real-time priority",
			      reported ? "has" : "may have");
	else
		doctor_report(doctor, VERDICT_WARNING, MEND_LIMIT("@audio - rtprio 95"),
			      "%s, so a busy machine can break the sound up",
			      reported ? "the audio thread has no real-time priority"
				       : "real-time priority is refused unless RTKit grants it");
}

void doctor_check_locked_memory(struct doctor *doctor)
{
	struct rlimit limit = {0};
	if (prlimit(doctor->table_pid, RLIMIT_MEMLOCK, NULL, &limit) < 0)
		getrlimit(RLIMIT_MEMLOCK, &limit);
	g_autofree char *size = g_format_size_full(limit.rlim_cur, G_FORMAT_SIZE_IEC_UNITS);
	if (limit.rlim_cur == RLIM_INFINITY)
		doctor_report(doctor, VERDICT_OK, NULL, "there is no limit");
	else
		doctor_report(doctor, VERDICT_WARNING, MEND_LIMIT("@audio - memlock unlimited"),
			      "only %s may be locked, so the sound can stall when memory is short",
			      size);
}
