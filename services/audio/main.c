/* tactus-audio: plays the scene through PipeWire. It opens no user's file. */
#include <glib-unix.h>
#include <math.h>
#include <string.h>

#include "audio/conductor.h"
#include "audio/ensemble.h"
#include "audio/midi_config.h"
#include "audio/pipewire/host.h"
#include "audio/plugins.h"
#include "ipc/child.h"
#include "ipc/clock.h"
#include "ipc/control_codec.h"
#include "ipc/log.h"
#include "ipc/paths.h"
#include "model/error.h"

/* An event that has waited longer than this is no longer music. */
#define STALE_EVENT_NS (250 * NS_PER_MS)
/* The longest that a cycle can take is 8,192 frames; a heartbeat waits for two of the last size. */
#define LEAST_STALL_NS (150 * NS_PER_MS)
#define FADE_OUT_POLL_MS 5
#define FADE_OUT_PATIENCE_NS (400 * NS_PER_MS)

struct audio {
	struct actor *actor;
	struct shm_store *store;
	struct shm_segment *telemetry; /* NULL while it stands by */
	struct player player;
	struct conductor *conductor;
	struct host *host;
	struct plugins *plugins;
	int32_t midi_targets[MIDI_CHANNELS];
	uint64_t cycles;
	int64_t cycles_seen_ns; /* when the callback was last known to be well */
	int64_t events;
	int64_t dropped_events;
	char *logged_problem;
	int64_t stop_deadline_ns;
};

static bool is_note_off(const struct control *control)
{
	return control->verb == VERB_NOTE && control->args[2].number <= 0;
}

static bool play_event(struct audio *audio, const struct message *message, GError **error)
{
	struct control control;
	if (!control_unpack(&control, message->body, error))
		return false;
	bool stale = message->age_ns > STALE_EVENT_NS && !is_note_off(&control);
	bool played = !stale && conductor_play(audio->conductor, &control) == 0;
	control_finish(&control);
	audio->events += played;
	audio->dropped_events += !played;
	return played || fail(error, "audio is not playing; see `tactus status`");
}

static void on_event(void *data, const struct message *message)
{
	struct audio *audio = data;
	if (audio->telemetry)
		play_event(audio, message, NULL);
}

static void on_event_command(void *audio, struct request *request)
{
	g_autoptr(GError) error = NULL;
	if (play_event(audio, request_message(request), &error))
		request_reply(request, NULL);
	else
		request_fail(request, "%s", error->message);
}

static void on_scene(void *data, const struct scene *scene)
{
	struct audio *audio = data;
	bool listens = false;
	for (size_t i = 0; i < scene->tangibles->len; i++)
		listens |= scene_at(scene, i)->type == TYPE_INPUT && !scene_at(scene, i)->docked;
	host_want_input(audio->host, listens);
	midi_route(&audio->player.midi, scene, audio->midi_targets);
}

static void on_plugin_problem(void *data, const char *problem)
{
	log_warning("%s", problem);
}

static void on_host_changed(void *data)
{
	struct audio *audio = data;
	const char *problem = host_status(audio->host).problem;
	if (problem && audio->telemetry && g_strcmp0(problem, audio->logged_problem) != 0)
		log_warning("%s", problem);
	g_free(audio->logged_problem);
	audio->logged_problem = g_strdup(problem);
	actor_report(audio->actor);
}

static bool callback_has_stopped(struct audio *audio, bool streaming)
{
	uint64_t cycles = atomic_load(&audio->player.cycles);
	int64_t cycle_ns = atomic_load(&audio->player.quantum) * NS_PER_SECOND /
			   MAX(atomic_load(&audio->player.rate), 1);
	if (cycles != audio->cycles || !streaming)
		audio->cycles_seen_ns = clock_now_ns();
	audio->cycles = cycles;
	return clock_now_ns() - audio->cycles_seen_ns > MAX(LEAST_STALL_NS, 2 * cycle_ns);
}

static enum health report_standing_by(const struct audio *audio, struct pack *status)
{
	struct host_status host = host_status(audio->host);
	pack_bool(status, "standing_by", true);
	if (host.problem)
		return HEALTH_WAITING;
	return host.connected && conductor_has_scene(audio->conductor) ? HEALTH_RUNNING
								       : HEALTH_STARTING;
}

static enum health report(void *data, struct pack *status)
{
	struct audio *audio = data;
	if (!audio->telemetry)
		return report_standing_by(audio, status);
	struct player *player = &audio->player;
	struct host_status host = host_status(audio->host);
	struct beat_anchor anchor = {0};
	conductor_check(audio->conductor);
	shm_latest_load(&player->telemetry->clock, &anchor);
	pack_int(status, "rate", atomic_load(&player->rate));
	pack_int(status, "quantum", atomic_load(&player->quantum));
	pack_int(status, "xruns", (int64_t)atomic_load(&player->xruns));
	pack_number(status, "load", round(atomic_load(&player->load) * 1e5) / 1e5);
	pack_number(status, "beat", beat_anchor_at(&anchor, clock_now_ns()));
	pack_number(status, "bpm", anchor.bpm);
	pack_text(status, "sink", host.sink ? host.sink : "");
	pack_bool(status, "realtime", host.realtime);
	pack_int(status, "events", audio->events);
	pack_int(status, "dropped_events", audio->dropped_events);
	pack_int(status, "hits", (int64_t)conductor_hits(audio->conductor));
	pack_int(status, "faults", (int64_t)conductor_faults(audio->conductor));
	pack_int(status, "midi_messages", (int64_t)atomic_load(&player->midi.messages));
	const char *problem = host.problem ? host.problem : plugins_problem(audio->plugins);
	if (problem)
		pack_text(status, "problem", problem);
	if (callback_has_stopped(audio, host.streaming))
		return HEALTH_STUCK;
	if (host.problem)
		return HEALTH_WAITING;
	bool plays_scene =
		conductor_has_scene(audio->conductor) && conductor_is_playing(audio->conductor);
	return host.sink && plays_scene && atomic_load(&player->audible) ? HEALTH_RUNNING
									 : HEALTH_STARTING;
}

static gboolean on_fading_out(void *data)
{
	struct audio *audio = data;
	if (atomic_load(&audio->player.audible) && clock_now_ns() < audio->stop_deadline_ns)
		return G_SOURCE_CONTINUE;
	actor_quit(audio->actor, 0);
	return G_SOURCE_REMOVE;
}

static void on_stop(void *data)
{
	struct audio *audio = data;
	if (atomic_exchange(&audio->player.silenced, true))
		return;
	audio->stop_deadline_ns = clock_now_ns() + FADE_OUT_PATIENCE_NS;
	g_timeout_add(FADE_OUT_POLL_MS, on_fading_out, audio);
}

static const struct actor_handler handlers[] = {
	{TOPIC_TRACKING_EVENT, on_event},
	{TOPIC_PARTICLES_EVENT, on_event},
};

static const struct actor_command commands[] = {
	{COMMAND_AUDIO_EVENT, on_event_command},
};

static const struct actor_spec spec = {
	.name = "audio",
	ACTOR_HANDLERS(handlers),
	ACTOR_COMMANDS(commands),
	.report = report,
	.on_stop = on_stop,
};

/* Without shared memory the sound still plays; only the display's waveforms are lost. */
static struct shm_segment *claim_telemetry(struct shm_store *store)
{
	struct shm_segment *segment = NULL;
	int result = telemetry_claim(store, &segment);
	if (result < 0) {
		log_warning(SHM_NO_ROOM " for the waveforms and the beat: %s", g_strerror(-result));
		struct shm_store *own = shm_store_create_private();
		if (telemetry_claim(own, &segment) < 0)
			g_error("out of memory");
		shm_store_destroy(own);
	}
	return segment;
}

static gboolean start_playing(void *data)
{
	struct audio *audio = data;
	g_autoptr(GError) error = NULL;
	if (audio->telemetry)
		return G_SOURCE_CONTINUE;
	actor_report_steadily(audio->actor);
	audio->telemetry = claim_telemetry(audio->store);
	audio->player.telemetry = audio->telemetry->data;
	plugins_claim_ledger(audio->plugins, audio->store);
	host_start(audio->host);
	conductor_check(audio->conductor);
	if (!actor_listen(audio->actor, &error))
		actor_quit(audio->actor, actor_cannot_start(error));
	return G_SOURCE_CONTINUE;
}

int main(int argc, char **argv)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *runtime_folder = paths_runtime(NULL);
	struct audio audio = {.store = shm_store_create_shared(runtime_folder)};
	audio.actor = actor_create(&spec, &audio);
	audio.player.channels = settings_int(actor_settings(audio.actor), "audio.channels");
	audio.plugins = plugins_create(on_plugin_problem, NULL);
	audio.player.plugins = plugins_host(audio.plugins);
	midi_init(&audio.player.midi);
	midi_config_read(actor_settings(audio.actor), audio.midi_targets);
	audio.conductor =
		conductor_create(audio.actor, &audio.player, audio.store, on_scene, &audio);
	audio.host = host_create(actor_settings(audio.actor), &audio.player, on_host_changed,
				 &audio, &error);
	struct ensemble *ensemble = ensemble_create(audio.actor, &audio.player);
	if (argc == 2 && strcmp(argv[1], STANDBY_ARGUMENT) == 0)
		g_unix_signal_add(TAKE_OVER_SIGNAL, start_playing, &audio);
	else if (audio.host)
		start_playing(&audio);
	int status = audio.host ? actor_run(audio.actor) : actor_cannot_start(error);
	conductor_drain(audio.conductor);
	ensemble_destroy(ensemble);
	actor_destroy(audio.actor);
	host_destroy(audio.host);
	conductor_destroy(audio.conductor);
	plugins_destroy(audio.plugins);
	shm_segment_unref(audio.telemetry);
	shm_store_destroy(audio.store);
	g_free(audio.logged_problem);
	return status;
}
