/* tactus-relay: on a host with a display and no audio, keeps a telemetry segment filled from the
 * bus, so that the display reads it just as it would next to audio. */
#include "ipc/actor.h"
#include "ipc/clock.h"
#include "ipc/paths.h"
#include "ipc/telemetry_codec.h"
#include "model/error.h"

struct relay {
	struct actor *actor;
	struct shm_segment *segment;
	bool has_beat;
};

static void on_beat(void *data, const struct message *message)
{
	struct relay *relay = data;
	struct telemetry *telemetry = relay->segment->data;
	struct beat_anchor anchor;
	if (!beat_unpack(message, &anchor))
		return;
	shm_latest_store(&telemetry->clock, &anchor);
	relay->has_beat = true;
}

static void on_traces(void *data, const struct message *message)
{
	struct relay *relay = data;
	traces_unpack(message->body, relay->segment->data);
}

static enum health report(void *data, struct pack *status)
{
	struct relay *relay = data;
	struct telemetry *telemetry = relay->segment->data;
	struct beat_anchor anchor;
	if (shm_latest_load(&telemetry->clock, &anchor) == 0) {
		pack_number(status, "beat", beat_anchor_at(&anchor, clock_now_ns()));
		pack_number(status, "bpm", anchor.bpm);
	}
	return relay->has_beat ? HEALTH_RUNNING : HEALTH_WAITING;
}

static const struct actor_handler handlers[] = {
	{TOPIC_AUDIO_BEAT, on_beat},
	{TOPIC_AUDIO_TRACES, on_traces},
};

static const struct actor_spec spec = {
	.name = "relay",
	ACTOR_HANDLERS(handlers),
	.report = report,
};

int main(void)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *runtime_folder = paths_runtime(NULL);
	struct shm_store *store = shm_store_create_shared(runtime_folder);
	struct relay relay = {0};
	int result = telemetry_claim(store, &relay.segment);
	shm_store_destroy(store);
	if (result < 0) {
		error_set(&error, SHM_NO_ROOM " for the waveforms: %s", g_strerror(-result));
		return actor_cannot_start(error);
	}
	relay.actor = actor_create(&spec, &relay);
	int status = actor_run(relay.actor);
	actor_destroy(relay.actor);
	shm_segment_unref(relay.segment);
	return status;
}
