#include "audio/pipewire/filter.h"

#include <pipewire/filter.h>
#include <spa/control/control.h>
#include <spa/pod/iter.h>
#include <string.h>

#define MAX_QUANTUM 8192
#define QUANTUM_RATE 48000
#define CYCLE_MESSAGES 1024

struct filter {
	struct pw_filter *filter;
	struct spa_hook listener;
	struct player *player;
	void (*on_change)(void *data);
	void *data;
	enum pw_filter_state state;
	int asked_quantum;
	void *inputs[2];
	void *outputs[ENGINE_MAX_CHANNELS];
	bool linked[ENGINE_MAX_CHANNELS]; /* the output had a buffer in the last cycle */
	void *midi;
	struct midi_message messages[CYCLE_MESSAGES];
};

/* The audio thread. Returns how many messages the cycle has. */
static size_t read_midi(struct filter *filter)
{
	struct pw_buffer *buffer = pw_filter_dequeue_buffer(filter->midi);
	if (!buffer)
		return 0;
	const struct spa_data *data = &buffer->buffer->datas[0];
	struct spa_pod *pod = data->data ? spa_pod_from_data(data->data, data->maxsize,
							     data->chunk->offset, data->chunk->size)
					 : NULL;
	size_t count = 0;
	if (pod && spa_pod_is_sequence(pod)) {
		struct spa_pod_control *control = NULL;
		SPA_POD_SEQUENCE_FOREACH((struct spa_pod_sequence *)pod, control)
		{
			if (control->type == SPA_CONTROL_Midi)
				count = midi_parse(SPA_POD_BODY(&control->value),
						   SPA_POD_BODY_SIZE(&control->value),
						   control->offset, filter->messages, count,
						   CYCLE_MESSAGES);
		}
	}
	pw_filter_queue_buffer(filter->midi, buffer);
	return count;
}

/* The audio thread. A port's first buffer may not reach the sink: a new node's first cycle comes
 * late, and a new link has buffers before it is active. A fade-in must not be spent on it. */
static float *heard_buffer(struct filter *filter, int channel, uint32_t frames)
{
	float *samples = pw_filter_get_dsp_buffer(filter->outputs[channel], frames);
	bool is_first = samples && !filter->linked[channel];
	filter->linked[channel] = samples != NULL;
	if (is_first)
		memset(samples, 0, frames * sizeof(float));
	return is_first ? NULL : samples;
}

/* The audio thread. */
static void on_process(void *data, struct spa_io_position *position)
{
	struct filter *filter = data;
	struct cycle cycle = {
		.frames = (uint32_t)position->clock.duration,
		.rate = position->clock.rate.denom,
		.clock_id = position->clock.id,
		.position = position->clock.position,
		.time_ns = (int64_t)position->clock.nsec,
	};
	if (cycle.frames == 0 || cycle.frames > MAX_QUANTUM || cycle.rate == 0)
		return;
	for (size_t i = 0; i < G_N_ELEMENTS(filter->inputs); i++)
		cycle.inputs[i] = pw_filter_get_dsp_buffer(filter->inputs[i], cycle.frames);
	for (int i = 0; i < filter->player->channels; i++)
		cycle.outputs[i] = heard_buffer(filter, i, cycle.frames);
	cycle.midi = filter->messages;
	cycle.midi_count = read_midi(filter);
	player_process(filter->player, &cycle);
}

static void on_state_changed(void *data, enum pw_filter_state old, enum pw_filter_state state,
			     const char *error)
{
	struct filter *filter = data;
	filter->state = state;
	filter->on_change(filter->data);
}

static const struct pw_filter_events events = {
	PW_VERSION_FILTER_EVENTS,
	.state_changed = on_state_changed,
	.process = on_process,
};

static void *add_port(struct filter *filter, enum pw_direction direction, const char *format,
		      const char *name)
{
	struct pw_properties *properties =
		pw_properties_new(PW_KEY_FORMAT_DSP, format, PW_KEY_PORT_NAME, name, NULL);
	return pw_filter_add_port(filter->filter, direction, PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0,
				  properties, NULL, 0);
}

static void add_audio_ports(struct filter *filter, enum pw_direction direction, const char *prefix,
			    void **ports, int count)
{
	for (int i = 0; i < count; i++) {
		g_autofree char *name = g_strdup_printf("%s_%d", prefix, i + 1);
		ports[i] = add_port(filter, direction, "32 bit float mono audio", name);
	}
}

struct filter *filter_create(struct pw_core *core, struct player *player,
			     void (*on_change)(void *data), void *data)
{
	// clang-format off
	struct pw_properties *properties = pw_properties_new(
		PW_KEY_NODE_NAME, "tactus",
		PW_KEY_NODE_DESCRIPTION, "Tactus",
		PW_KEY_MEDIA_TYPE, "Audio",
		PW_KEY_MEDIA_CATEGORY, "Filter",
		PW_KEY_MEDIA_ROLE, "DSP",
		PW_KEY_NODE_ALWAYS_PROCESS, "true",
		NULL);
	// clang-format on
	struct filter *filter = g_new0(struct filter, 1);
	*filter = (struct filter){.player = player, .on_change = on_change, .data = data};
	filter->filter = pw_filter_new(core, "tactus", properties);
	if (!filter->filter) {
		g_free(filter);
		return NULL;
	}
	pw_filter_add_listener(filter->filter, &filter->listener, &events, filter);
	add_audio_ports(filter, PW_DIRECTION_OUTPUT, "out", filter->outputs, player->channels);
	add_audio_ports(filter, PW_DIRECTION_INPUT, "in", filter->inputs,
			G_N_ELEMENTS(filter->inputs));
	filter->midi = add_port(filter, PW_DIRECTION_INPUT, "8 bit raw midi", "midi_in");
	if (pw_filter_connect(filter->filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0) < 0)
		g_clear_pointer(&filter, filter_destroy);
	return filter;
}

void filter_destroy(struct filter *filter)
{
	pw_filter_disconnect(filter->filter);
	spa_hook_remove(&filter->listener);
	pw_filter_destroy(filter->filter);
	g_free(filter);
}

enum pw_filter_state filter_state(const struct filter *filter)
{
	return filter->state;
}

uint32_t filter_node_id(const struct filter *filter)
{
	return pw_filter_get_node_id(filter->filter);
}

void filter_ask_quantum(struct filter *filter, int frames)
{
	if (frames == filter->asked_quantum)
		return;
	filter->asked_quantum = frames;
	g_autofree char *latency = g_strdup_printf("%d/%d", frames, QUANTUM_RATE);
	const struct spa_dict_item item = {PW_KEY_NODE_LATENCY, latency};
	pw_filter_update_properties(filter->filter, NULL, &SPA_DICT_INIT(&item, 1));
}
