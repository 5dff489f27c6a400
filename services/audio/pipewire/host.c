#include "audio/pipewire/host.h"

#include <errno.h>
#include <glib-unix.h>

#include "audio/pipewire/filter.h"
#include "audio/pipewire/links.h"
#include "audio/pipewire/registry.h"
#include "audio/realtime.h"
#include "ipc/clock.h"
#include "model/error.h"

#define RECONNECT_MS 200
#define SOUND_CARD_QUANTUM 256
/* Changes are acted on at once, up to this many a second; a link that keeps failing cannot spin. */
#define EAGER_REVIEWS 50
#define PATIENT_REVIEW_MS 250

struct host {
	const struct settings *settings;
	struct player *player;
	void (*on_change)(void *data);
	void *data;
	struct pw_loop *loop;
	struct pw_context *context;
	guint loop_source;
	pid_t audio_thread;
	bool started;
	bool wants_input;

	guint review;
	int64_t review_second;
	int review_count;

	/* The connection; `core` is NULL without one. */
	struct pw_core *core;
	struct spa_hook core_listener;
	bool broken;
	struct filter *filter;
	struct registry *registry;
	struct links *playback;
	struct links *capture;
	struct links *midi;
	char *sink;
	char *problem;
};

static gboolean on_review(void *data);

/* PipeWire's callbacks only ask for a review, so that nothing is destroyed from within them. */
static void request_review(void *data)
{
	struct host *host = data;
	int64_t second = clock_now_ns() / NS_PER_SECOND;
	if (host->review)
		return;
	host->review_count = second == host->review_second ? host->review_count + 1 : 0;
	host->review_second = second;
	host->review = g_timeout_add(host->review_count < EAGER_REVIEWS ? 0 : PATIENT_REVIEW_MS,
				     on_review, host);
}

static void on_core_error(void *data, uint32_t id, int sequence, int result, const char *message)
{
	struct host *host = data;
	host->broken |= id == PW_ID_CORE && result == -EPIPE;
	request_review(host);
}

static const struct pw_core_events core_events = {
	PW_VERSION_CORE_EVENTS,
	.error = on_core_error,
};

static void disconnect(struct host *host)
{
	if (!host->core)
		return;
	g_clear_pointer(&host->midi, links_destroy);
	g_clear_pointer(&host->capture, links_destroy);
	g_clear_pointer(&host->playback, links_destroy);
	g_clear_pointer(&host->registry, registry_destroy);
	g_clear_pointer(&host->filter, filter_destroy);
	spa_hook_remove(&host->core_listener);
	pw_core_disconnect(g_steal_pointer(&host->core));
	g_clear_pointer(&host->sink, g_free);
	g_clear_handle_id(&host->review, g_source_remove);
}

static void connect_to_daemon(struct host *host)
{
	host->core = pw_context_connect(host->context, NULL, 0);
	if (!host->core)
		return;
	host->broken = false;
	spa_zero(host->core_listener);
	pw_core_add_listener(host->core, &host->core_listener, &core_events, host);
	host->registry = registry_create(host->core, request_review, host);
	host->playback = links_create(host->core, request_review, host);
	host->capture = links_create(host->core, request_review, host);
	host->midi = links_create(host->core, request_review, host);
}

static void keep_connected(struct host *host)
{
	if (host->core && (host->broken || (host->filter && filter_state(host->filter) <=
								    PW_FILTER_STATE_UNCONNECTED))) {
		disconnect(host);
		return;
	}
	if (!host->core)
		connect_to_daemon(host);
	if (!host->core || !host->started || host->filter)
		return;
	host->filter = filter_create(host->core, host->player, request_review, host);
	if (!host->filter)
		disconnect(host);
}

static void link_midi(struct host *host, uint32_t own)
{
	g_auto(GStrv) names = settings_list(host->settings, "midi.sources");
	g_autoptr(GArray) outputs = g_array_new(false, false, sizeof(uint32_t));
	g_autoptr(GArray) inputs = g_array_new(false, false, sizeof(uint32_t));
	if (settings_switch(host->settings, "midi.link"))
		registry_midi_links(host->registry, own, names, outputs, inputs);
	links_join(host->midi, outputs, inputs);
}

static void relink(struct host *host)
{
	const char *asked = settings_text(host->settings, "audio.sink");
	const struct graph_node *sink = registry_choose(host->registry, PW_DIRECTION_INPUT, asked);
	const struct graph_node *source =
		host->wants_input ? registry_choose(host->registry, PW_DIRECTION_OUTPUT,
						    settings_text(host->settings, "audio.source"))
				  : NULL;
	uint32_t own = filter_node_id(host->filter);
	g_autoptr(GArray) outputs = registry_ports(host->registry, own, PW_DIRECTION_OUTPUT);
	g_autoptr(GArray) inputs = registry_ports(host->registry, own, PW_DIRECTION_INPUT);
	g_autoptr(GArray) playback = registry_ports(
		host->registry, sink ? sink->id : SPA_ID_INVALID, PW_DIRECTION_INPUT);
	g_autoptr(GArray) capture = registry_ports(
		host->registry, source ? source->id : SPA_ID_INVALID, PW_DIRECTION_OUTPUT);
	if (outputs->len < (guint)host->player->channels)
		return;
	int quantum = settings_int(host->settings, "audio.quantum");
	filter_ask_quantum(host->filter,
			   quantum == 0 && sink && sink->is_device ? SOUND_CARD_QUANTUM : quantum);
	links_join(host->playback, outputs, playback);
	links_join(host->capture, capture, inputs);
	link_midi(host, own);
	if (sink && links_are_up(host->playback))
		host->sink = g_strdup(sink->name);
	else if (!sink && asked[0])
		host->problem = g_strdup_printf(
			"waiting for the sink \"%s\"; `pw-link -i` lists those there are", asked);
	else if (!sink)
		host->problem = g_strdup("waiting for a sink: PipeWire has none");
}

static void iterate(struct host *host)
{
	pw_loop_iterate(host->loop, 0);
}

static gboolean on_review(void *data)
{
	struct host *host = data;
	host->review = 0;
	g_clear_pointer(&host->sink, g_free);
	g_clear_pointer(&host->problem, g_free);
	keep_connected(host);
	if (host->filter)
		relink(host);
	if (host->core) {
		iterate(host);
	} else {
		host->problem = g_strdup("waiting for PipeWire, which is not running");
		host->review = g_timeout_add(RECONNECT_MS, on_review, host);
	}
	host->on_change(host->data);
	return G_SOURCE_REMOVE;
}

static gboolean on_loop_readable(int fd, GIOCondition condition, void *host)
{
	iterate(host);
	return G_SOURCE_CONTINUE;
}

static int prepare_audio_thread(struct spa_loop *loop, bool async, uint32_t sequence,
				const void *bytes, size_t size, void *data)
{
	((struct host *)data)->audio_thread = realtime_prepare_thread();
	return 0;
}

/* Only client-rt.conf loads the real-time module in PipeWire 0.3; later versions lack the file. */
static struct pw_context *create_context(struct pw_loop *loop)
{
	struct pw_context *context = NULL;
	if (g_str_has_prefix(pw_get_library_version(), "0."))
		context = pw_context_new(
			loop, pw_properties_new(PW_KEY_CONFIG_NAME, "client-rt.conf", NULL), 0);
	return context ? context : pw_context_new(loop, NULL, 0);
}

struct host *host_create(const struct settings *settings, struct player *player,
			 void (*on_change)(void *data), void *data, GError **error)
{
	/* Whatever matters is reported through the status, in a person's words. */
	g_setenv("PIPEWIRE_DEBUG", "0", false);
	pw_init(NULL, NULL);
	struct pw_loop *loop = pw_loop_new(NULL);
	struct pw_context *context = loop ? create_context(loop) : NULL;
	if (!context) {
		error_set(
			error,
			"cannot set up PipeWire's client library (%s); is pipewire-bin installed?",
			g_strerror(errno));
		return NULL;
	}
	struct host *host = g_new0(struct host, 1);
	*host = (struct host){settings, player, on_change, data, loop, context};
	pw_loop_enter(loop);
	host->loop_source = g_unix_fd_add(pw_loop_get_fd(loop), G_IO_IN, on_loop_readable, host);
	pw_data_loop_invoke(pw_context_get_data_loop(context), prepare_audio_thread, 0, NULL, 0,
			    true, host);
	realtime_prepare_process();
	realtime_raise(host->audio_thread);
	request_review(host);
	return host;
}

void host_start(struct host *host)
{
	host->started = true;
	g_clear_handle_id(&host->review, g_source_remove);
	on_review(host);
}

void host_destroy(struct host *host)
{
	if (!host)
		return;
	disconnect(host);
	g_clear_handle_id(&host->review, g_source_remove);
	g_source_remove(host->loop_source);
	pw_context_destroy(host->context);
	pw_loop_leave(host->loop);
	pw_loop_destroy(host->loop);
	g_free(host->problem);
	g_free(host);
}

struct host_status host_status(const struct host *host)
{
	return (struct host_status){
		.connected = host->core != NULL,
		.streaming =
			host->filter && filter_state(host->filter) == PW_FILTER_STATE_STREAMING,
		.realtime = realtime_raise(host->audio_thread),
		.sink = host->sink,
		.problem = host->problem,
	};
}

void host_want_input(struct host *host, bool wanted)
{
	if (wanted == host->wants_input)
		return;
	host->wants_input = wanted;
	request_review(host);
}
