/* tactus-recorder: writes takes to the disk, so that audio never has to. */
#include <signal.h>

#include "ipc/actor.h"
#include "ipc/log.h"
#include "ipc/paths.h"
#include "recorder/session.h"

struct recorder {
	struct actor *actor;
	struct session_host host;
	struct session *session;
	struct request *starter; /* waits for the take to begin */
	GPtrArray *stoppers; /* wait for its files to be whole */
	char *untold_problem; /* how a take ended that nobody stopped */
	bool had_problem;
	bool quitting;
};

static const char *const state_names[] = {
	[SESSION_OPENING] = "armed",       [SESSION_ARMED] = "armed",
	[SESSION_RECORDING] = "recording", [SESSION_STOPPING] = "stopping",
	[SESSION_OVER] = "idle",
};

static struct session_status current_status(const struct recorder *recorder)
{
	return recorder->session
		       ? session_status(recorder->session)
		       : (struct session_status){SESSION_OVER, "", 0, recorder->untold_problem};
}

static void pack_status(struct pack *pack, struct session_status status)
{
	pack_bool(pack, "recording",
		  status.state == SESSION_ARMED || status.state == SESSION_RECORDING);
	pack_text(pack, "state", state_names[status.state]);
	pack_text(pack, "folder", status.folder);
	pack_number(pack, "seconds", status.seconds);
	if (status.problem)
		pack_text(pack, "problem", status.problem);
}

static void publish(void *data)
{
	struct recorder *recorder = data;
	struct pack body;
	pack_init(&body);
	pack_status(&body, current_status(recorder));
	actor_publish(recorder->actor, TOPIC_RECORDER_TAKE, &body);
	pack_finish(&body);
}

static void reply(struct request *request, struct session_status status)
{
	struct pack body;
	pack_init(&body);
	pack_status(&body, status);
	request_reply(request, &body);
	pack_finish(&body);
}

static void end_session(struct recorder *recorder, struct session_status status)
{
	if (!recorder->starter && recorder->stoppers->len == 0)
		recorder->untold_problem = g_strdup(status.problem);
	if (recorder->starter)
		request_fail(g_steal_pointer(&recorder->starter), "%s",
			     status.problem ? status.problem
					    : "the take was stopped before it began");
	for (size_t i = 0; i < recorder->stoppers->len; i++)
		reply(recorder->stoppers->pdata[i], status);
	g_ptr_array_set_size(recorder->stoppers, 0);
	g_clear_pointer(&recorder->session, session_destroy);
	if (recorder->quitting)
		actor_quit(recorder->actor, 0);
}

static void on_step(void *data)
{
	struct recorder *recorder = data;
	struct session_status status = session_status(recorder->session);
	if (status.problem && !recorder->had_problem)
		log_warning("%s", status.problem);
	recorder->had_problem = status.problem != NULL;
	if (recorder->starter && status.state == SESSION_RECORDING)
		reply(g_steal_pointer(&recorder->starter), status);
	if (status.state == SESSION_OVER)
		end_session(recorder, status);
	publish(recorder);
	if (status.state == SESSION_OVER)
		actor_report(recorder->actor);
}

static char *dated_folder(const struct settings *settings)
{
	const char *configured = settings_text(settings, "record.folder");
	g_autofree char *parent =
		configured[0] ? g_strdup(configured)
			      : g_build_filename(g_get_user_data_dir(), "tactus", "takes", NULL);
	g_autoptr(GDateTime) now = g_date_time_new_now_local();
	g_autofree char *name = g_date_time_format(now, "take-%Y-%m-%d-%H%M%S");
	return g_build_filename(parent, name, NULL);
}

static void on_start(void *data, struct request *request)
{
	struct recorder *recorder = data;
	g_autoptr(GError) error = NULL;
	if (recorder->session) {
		request_fail(request,
			     "already recording into %s; `tactus record stop` ends that take",
			     current_status(recorder).folder);
		return;
	}
	g_autofree char *asked = unpack_text(request_body(request), "folder");
	g_autofree char *folder =
		asked[0] ? g_strdup(asked) : dated_folder(recorder->host.settings);
	g_clear_pointer(&recorder->untold_problem, g_free);
	recorder->session = session_start(&recorder->host, folder, &error);
	if (recorder->session)
		recorder->starter = request;
	else
		request_fail(request, "%s", error->message);
}

static void on_stop_take(void *data, struct request *request)
{
	struct recorder *recorder = data;
	if (recorder->session) {
		g_ptr_array_add(recorder->stoppers, request);
		session_stop(recorder->session);
		return;
	}
	g_autofree char *problem = g_steal_pointer(&recorder->untold_problem);
	request_fail(request, "%s", problem ? problem : "nothing is being recorded");
	publish(recorder);
}

static enum health report(void *data, struct pack *status)
{
	pack_status(status, current_status(data));
	return HEALTH_RUNNING;
}

/* It may only be restarted, so the take goes on. */
static void on_signal(void *data)
{
	struct recorder *recorder = data;
	recorder->quitting = true;
	if (recorder->session)
		session_leave(recorder->session);
	else
		actor_quit(recorder->actor, 0);
}

static const struct actor_command commands[] = {
	{COMMAND_RECORDER_START, on_start},
	{COMMAND_RECORDER_STOP, on_stop_take},
};

static const struct actor_spec spec = {
	.name = "recorder",
	ACTOR_COMMANDS(commands),
	.on_subscriber = publish,
	.report = report,
	.on_stop = on_signal,
};

int main(void)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *runtime_folder = paths_runtime(NULL);
	g_autoptr(GPtrArray) stoppers = g_ptr_array_new();
	struct recorder recorder = {.stoppers = stoppers};
	/* A limit on the size of files is then an error like a full disk. */
	(void)signal(SIGXFSZ, SIG_IGN);
	recorder.actor = actor_create(&spec, &recorder);
	recorder.host = (struct session_host){shm_store_create_shared(runtime_folder),
					      actor_settings(recorder.actor), on_step, &recorder};
	bool listens = actor_listen(recorder.actor, &error);
	recorder.session = listens ? session_resume(&recorder.host) : NULL;
	int status = listens ? actor_run(recorder.actor) : actor_cannot_start(error);
	actor_destroy(recorder.actor);
	shm_store_destroy(recorder.host.store);
	g_free(recorder.untold_problem);
	return status;
}
