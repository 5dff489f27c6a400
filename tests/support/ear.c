/* ear CHANNELS FILE: a PipeWire node, "ear", that records each cycle with its time.
 * A record is a struct header, then PIECE_FRAMES floats for each channel. They are flushed often,
 * so that a test can wait for a condition on the sound. */
#include <pipewire/filter.h>
#include <pipewire/pipewire.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ipc/clock.h"
#include "shm/ring.h"

#define MAX_CHANNELS 8
#define PIECE_FRAMES 32
#define RING_PIECES 16384

struct header {
	uint64_t position;
	int64_t cycle_ns;
	int64_t heard_ns;
	uint32_t frames;
	uint32_t rate;
};

struct piece {
	struct header header;
	float samples[MAX_CHANNELS][PIECE_FRAMES];
};

struct ear {
	struct shm_ring ring;
	void *ports[MAX_CHANNELS];
	int channels;
	bool raised;
	FILE *file;
};

static void on_process(void *data, struct spa_io_position *position)
{
	struct ear *ear = data;
	const struct spa_io_clock *clock = &position->clock;
	if (!ear->raised)
		sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){.sched_priority = 70});
	ear->raised = true;
	const float *buffers[MAX_CHANNELS] = {0};
	for (int i = 0; i < ear->channels; i++)
		buffers[i] = pw_filter_get_dsp_buffer(ear->ports[i], (uint32_t)clock->duration);
	int64_t now_ns = clock_now_ns();
	for (uint64_t done = 0; buffers[ear->channels - 1] && done < clock->duration;
	     done += PIECE_FRAMES) {
		uint32_t frames = (uint32_t)SPA_MIN(clock->duration - done, (uint64_t)PIECE_FRAMES);
		struct piece piece = {{clock->position + done, (int64_t)clock->nsec, now_ns, frames,
				       clock->rate.denom}};
		for (int i = 0; i < ear->channels && buffers[i]; i++)
			memcpy(piece.samples[i], buffers[i] + done, frames * sizeof(float));
		shm_ring_push(&ear->ring, &piece);
	}
}

static void on_timer(void *data, uint64_t expirations)
{
	struct ear *ear = data;
	struct piece piece;
	while (shm_ring_pop(&ear->ring, &piece) == 0)
		fwrite(&piece,
		       sizeof(piece.header) + (size_t)ear->channels * sizeof(piece.samples[0]), 1,
		       ear->file);
	fflush(ear->file);
}

static const struct pw_filter_events events = {PW_VERSION_FILTER_EVENTS, .process = on_process};

int main(int argc, char **argv)
{
	static struct ear ear;
	ear.channels = argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
	ear.file = ear.channels >= 1 && ear.channels <= MAX_CHANNELS ? fopen(argv[2], "wb") : NULL;
	if (!ear.file)
		return 2;
	shm_ring_attach(&ear.ring, calloc(1, shm_ring_size(sizeof(struct piece), RING_PIECES)),
			sizeof(struct piece), RING_PIECES);
	pw_init(NULL, NULL);
	if (geteuid() == 0)
		mlockall(MCL_CURRENT | MCL_FUTURE);
	struct pw_main_loop *main_loop = pw_main_loop_new(NULL);
	struct pw_loop *loop = pw_main_loop_get_loop(main_loop);
	struct pw_filter *filter = pw_filter_new_simple(
		loop, "ear", pw_properties_new(PW_KEY_NODE_NAME, "ear", NULL), &events, &ear);
	for (int i = 0; i < ear.channels; i++) {
		struct pw_properties *properties =
			pw_properties_new(PW_KEY_FORMAT_DSP, "32 bit float mono audio", NULL);
		pw_properties_setf(properties, PW_KEY_PORT_NAME, "in_%d", i + 1);
		ear.ports[i] =
			pw_filter_add_port(filter, PW_DIRECTION_INPUT,
					   PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0, properties, NULL, 0);
	}
	if (pw_filter_connect(filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0) < 0)
		return 1;
	struct timespec period = {.tv_nsec = 20 * NS_PER_MS};
	pw_loop_update_timer(loop, pw_loop_add_timer(loop, on_timer, &ear), &period, &period,
			     false);
	return pw_main_loop_run(main_loop);
}
