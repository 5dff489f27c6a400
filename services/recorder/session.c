#include "recorder/session.h"

#include "ipc/actor.h"
#include "ipc/clock.h"
#include "ipc/offload.h"
#include "model/error.h"
#include "recorder/take_files.h"

#define STEP_MS 50
#define START_PATIENCE_NS (9 * NS_PER_SECOND)
/* Audio confirms a stop within a cycle or two, unless it is down. */
#define STOP_PATIENCE_NS NS_PER_SECOND
#define SLOW_SECONDS 2

enum step {
	STEP_CREATE,
	STEP_REOPEN,
	STEP_DRAIN,
	STEP_LAST_DRAIN,
	STEP_COMPLETE,
};

struct session {
	struct session_host host;
	struct take take;
	bool opened;
	bool leaving;
	bool over;
	int64_t start_deadline_ns;
	int64_t stop_deadline_ns; /* 0 until it is stopped */
	char *failure; /* why it ended by itself */
	char *write_error; /* of the last step */
	char *problem;

	/* The other thread's, while a step runs. */
	enum step step;
	struct take_files *files;
	GError *error;
};

static const char *const endings[] = {
	[TAKE_RATE_CHANGED] = "the take has ended, because the sample rate changed",
	[TAKE_PATCH_TOO_LARGE] = "the take has ended, because there was no room for a patch",
};

static void run_step(void *job)
{
	struct session *session = job;
	const struct settings *settings = session->host.settings;
	if (session->step == STEP_CREATE)
		session->files = take_files_create(&session->take, settings, &session->error);
	else if (session->step == STEP_REOPEN)
		session->files = take_files_reopen(&session->take, settings, &session->error);
	else if (session->step == STEP_COMPLETE)
		take_files_complete(session->files, &session->error);
	else
		take_files_drain(session->files, &session->error);
}

static void on_stepped(void *job);

static void begin_step(struct session *session, enum step step)
{
	session->step = step;
	offload(run_step, on_stepped, session);
}

static void give_up(struct session *session, const char *why)
{
	if (!session->failure)
		session->failure = g_strdup(why);
	session_stop(session);
}

static gboolean on_timer(void *data)
{
	struct session *session = data;
	const struct take_header *header = session->take.header;
	uint32_t ending = atomic_load(&header->ending);
	if (ending < G_N_ELEMENTS(endings) && endings[ending])
		give_up(session, endings[ending]);
	if (atomic_load(&header->rate) == 0 && clock_now_ns() > session->start_deadline_ns)
		give_up(session,
			"the take did not begin: audio is not playing; see `tactus status`");
	bool stopped = session->stop_deadline_ns &&
		       (ending != TAKE_GOES_ON || clock_now_ns() > session->stop_deadline_ns);
	if (stopped)
		begin_step(session, STEP_COMPLETE);
	else
		begin_step(session, session->leaving ? STEP_LAST_DRAIN : STEP_DRAIN);
	return G_SOURCE_REMOVE;
}

static void publish(struct session *session)
{
	int result = shm_store_publish(session->host.store, session->take.segment, TAKE_SEGMENT);
	if (result < 0) {
		g_autofree char *why =
			g_strdup_printf(SHM_NO_ROOM " for a take: %s", g_strerror(-result));
		give_up(session, why);
	}
}

static void on_stepped(void *job)
{
	struct session *session = job;
	g_free(session->write_error);
	session->write_error = session->error ? g_strdup(session->error->message) : NULL;
	g_clear_error(&session->error);
	if (session->files && session->step == STEP_CREATE)
		publish(session);
	session->opened = true;
	bool ended = !session->files || session->step == STEP_COMPLETE;
	if (ended) {
		session_stop(session);
		shm_store_sweep(session->host.store, TAKE_SEGMENT, NULL);
	}
	session->over = ended || session->step == STEP_LAST_DRAIN;
	if (!session->over)
		g_timeout_add(STEP_MS, on_timer, session);
	session->host.on_step(session->host.data);
}

static struct session *create(const struct session_host *host, const struct take *take,
			      enum step step)
{
	struct session *session = g_new0(struct session, 1);
	*session = (struct session){*host, *take,
				    .start_deadline_ns = clock_now_ns() + START_PATIENCE_NS};
	if (atomic_load(&take->header->stopping))
		session_stop(session);
	begin_step(session, step);
	return session;
}

struct session *session_start(const struct session_host *host, const char *folder, GError **error)
{
	struct take take;
	int result = take_create(&take, host->store, folder,
				 settings_int(host->settings, "audio.channels"));
	if (result < 0)
		error_set(error, "cannot set up shared memory for a take: %s", g_strerror(-result));
	return result < 0 ? NULL : create(host, &take, STEP_CREATE);
}

struct session *session_resume(const struct session_host *host)
{
	struct take take;
	return take_open(&take, host->store) < 0 ? NULL : create(host, &take, STEP_REOPEN);
}

void session_stop(struct session *session)
{
	atomic_store(&session->take.header->stopping, true);
	if (!session->stop_deadline_ns)
		session->stop_deadline_ns = clock_now_ns() + STOP_PATIENCE_NS;
}

void session_leave(struct session *session)
{
	session->leaving = true;
}

static char *describe_problem(const struct session *session, uint32_t rate)
{
	const struct take_header *header = session->take.header;
	double waiting = (double)shm_ring_count(&session->take.sound) * TAKE_BLOCK_FRAMES / rate;
	double lost = (double)atomic_load(&header->lost_frames) / rate;
	g_autoptr(GStrvBuilder) parts = g_strv_builder_new();
	g_autofree char *slow =
		g_strdup_printf("%s: the disk is slow, and %.0f s behind", header->folder, waiting);
	g_autofree char *gap = g_strdup_printf(
		"%.1f s of the take's sound could not be written, and are silent", lost);
	if (session->failure)
		g_strv_builder_add(parts, session->failure);
	if (session->write_error)
		g_strv_builder_add(parts, session->write_error);
	else if (waiting > SLOW_SECONDS && !session->over)
		g_strv_builder_add(parts, slow);
	if (lost > 0)
		g_strv_builder_add(parts, gap);
	if (atomic_load(&header->lost_entries))
		g_strv_builder_add(parts, "some of the take's events are lost");
	g_auto(GStrv) texts = g_strv_builder_end(parts);
	return texts[0] ? g_strjoinv("; ", texts) : NULL;
}

static enum session_state state_of(const struct session *session)
{
	if (session->over)
		return SESSION_OVER;
	if (session->stop_deadline_ns)
		return SESSION_STOPPING;
	/* A take has begun once its patch, its first lines and its first sound are in its files. */
	if (atomic_load(&session->take.header->rate) != 0 &&
	    (atomic_load(&session->take.header->written_frames) > 0 || session->write_error))
		return SESSION_RECORDING;
	return session->opened ? SESSION_ARMED : SESSION_OPENING;
}

struct session_status session_status(struct session *session)
{
	const struct take_header *header = session->take.header;
	uint32_t rate = atomic_load(&header->rate);
	int64_t frames = atomic_load(session->over ? &header->written_frames : &header->frames);
	g_free(session->problem);
	session->problem = describe_problem(session, rate ? rate : UINT32_MAX);
	return (struct session_status){state_of(session), header->folder,
				       rate ? (double)frames / rate : 0, session->problem};
}

void session_destroy(struct session *session)
{
	g_clear_pointer(&session->files, take_files_destroy);
	take_close(&session->take);
	g_free(session->problem);
	g_free(session->write_error);
	g_free(session->failure);
	g_free(session);
}
