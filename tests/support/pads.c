/* pads: a PipeWire node, "pads", with a MIDI port "out" that claims to be hardware. Each line of
 * its input, "FRAME HEXBYTE...", is a message; an empty line sends those before it in one cycle. */
#include <pipewire/filter.h>
#include <pipewire/pipewire.h>
#include <spa/control/control.h>
#include <spa/pod/builder.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_MESSAGES 64

struct pads {
	void *port;
	atomic_bool ready;
	size_t count;
	struct {
		uint32_t frame;
		uint32_t size;
		uint8_t bytes[16];
	} messages[MAX_MESSAGES];
};

static void on_process(void *data, struct spa_io_position *position)
{
	struct pads *pads = data;
	struct pw_buffer *buffer = pw_filter_dequeue_buffer(pads->port);
	if (!buffer)
		return;
	struct spa_data *memory = &buffer->buffer->datas[0];
	struct spa_pod_builder builder = SPA_POD_BUILDER_INIT(memory->data, memory->maxsize);
	struct spa_pod_frame frame;
	bool ready = atomic_load(&pads->ready);
	spa_pod_builder_push_sequence(&builder, &frame, 0);
	for (size_t i = 0; ready && i < pads->count; i++) {
		spa_pod_builder_control(&builder, pads->messages[i].frame, SPA_CONTROL_Midi);
		spa_pod_builder_bytes(&builder, pads->messages[i].bytes, pads->messages[i].size);
	}
	spa_pod_builder_pop(&builder, &frame);
	*memory->chunk = (struct spa_chunk){.size = builder.state.offset, .stride = 1};
	pw_filter_queue_buffer(pads->port, buffer);
	if (ready)
		atomic_store(&pads->ready, false);
}

static const struct pw_filter_events events = {PW_VERSION_FILTER_EVENTS, .process = on_process};

static void take_line(struct pads *pads, char *line)
{
	if (line[0] == '\n') {
		atomic_store(&pads->ready, true);
		while (atomic_load(&pads->ready))
			usleep(1000);
		pads->count = 0;
	} else if (pads->count < MAX_MESSAGES) {
		uint32_t size = 0;
		pads->messages[pads->count].frame = (uint32_t)strtoul(line, &line, 10);
		while (*line == ' ' && size < sizeof(pads->messages[0].bytes))
			pads->messages[pads->count].bytes[size++] =
				(uint8_t)strtoul(line, &line, 16);
		pads->messages[pads->count++].size = size;
	}
}

int main(void)
{
	static struct pads pads;
	pw_init(NULL, NULL);
	struct pw_thread_loop *loop = pw_thread_loop_new("pads", NULL);
	struct pw_filter *filter = pw_filter_new_simple(
		pw_thread_loop_get_loop(loop), "pads",
		pw_properties_new(PW_KEY_NODE_NAME, "pads", NULL), &events, &pads);
	pads.port = pw_filter_add_port(
		filter, PW_DIRECTION_OUTPUT, PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0,
		pw_properties_new(PW_KEY_FORMAT_DSP, "8 bit raw midi", PW_KEY_PORT_NAME, "out",
				  PW_KEY_PORT_PHYSICAL, "true", NULL),
		NULL, 0);
	if (pw_filter_connect(filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0) < 0 ||
	    pw_thread_loop_start(loop) < 0)
		return 1;
	char line[256];
	while (fgets(line, sizeof(line), stdin))
		take_line(&pads, line);
	return 0;
}
