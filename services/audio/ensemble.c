#include "audio/ensemble.h"

#include "ipc/telemetry_codec.h"
#include "ipc/topology.h"

#define BEAT_INTERVAL_MS 50
#define TRACE_INTERVAL_MS 16

struct ensemble {
	struct actor *actor;
	struct player *player;
	guint beat_timer;
	guint trace_timer;
	uint64_t sent[TELEMETRY_TRACES];
};

static gboolean publish_beat(void *data)
{
	struct ensemble *ensemble = data;
	struct beat_anchor anchor;
	if (!ensemble->player->telemetry ||
	    shm_latest_load(&ensemble->player->telemetry->clock, &anchor) < 0)
		return G_SOURCE_CONTINUE;
	struct pack body;
	pack_init(&body);
	beat_pack(&body, &anchor);
	actor_publish(ensemble->actor, TOPIC_AUDIO_BEAT, &body);
	pack_finish(&body);
	return G_SOURCE_CONTINUE;
}

static gboolean publish_traces(void *data)
{
	struct ensemble *ensemble = data;
	if (!ensemble->player->telemetry)
		return G_SOURCE_CONTINUE;
	struct pack body;
	pack_init(&body);
	traces_pack(&body, ensemble->player->telemetry, ensemble->sent);
	actor_publish(ensemble->actor, TOPIC_AUDIO_TRACES, &body);
	pack_finish(&body);
	return G_SOURCE_CONTINUE;
}

static void on_leaders_beat(void *data, const struct message *message)
{
	struct ensemble *ensemble = data;
	struct beat_anchor anchor;
	if (beat_unpack(message, &anchor))
		shm_latest_store(&ensemble->player->leader, &anchor);
}

struct ensemble *ensemble_create(struct actor *actor, struct player *player)
{
	const struct settings *settings = actor_settings(actor);
	struct ensemble *ensemble = g_new0(struct ensemble, 1);
	*ensemble = (struct ensemble){actor, player};
	player->keeps_others_time = topology_is_spread(settings);
	if (!topology_leads_here(settings, "audio")) {
		actor_subscribe_to_leader(
			actor, &(struct actor_handler){TOPIC_AUDIO_BEAT, on_leaders_beat},
			ensemble);
	} else if (topology_is_spread(settings)) {
		g_autofree char *remote_display = topology_home(settings, "relay");
		ensemble->beat_timer = g_timeout_add(BEAT_INTERVAL_MS, publish_beat, ensemble);
		if (remote_display)
			ensemble->trace_timer =
				g_timeout_add(TRACE_INTERVAL_MS, publish_traces, ensemble);
	}
	return ensemble;
}

void ensemble_destroy(struct ensemble *ensemble)
{
	g_clear_handle_id(&ensemble->trace_timer, g_source_remove);
	g_clear_handle_id(&ensemble->beat_timer, g_source_remove);
	g_free(ensemble);
}
