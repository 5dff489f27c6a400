/* A series of datagrams, OSC and TUIO, followed from the tracking service to the sound. */
#include "ipc/clock.h"
#include "model/connect.h"
#include "scene/tracked.h"
#include "tests/fuzz/fuzz.h"
#include "tracking/intake.h"
#include "tracking/memory.h"
#include "tracking/osc.h"

#define PACKET_INTERVAL_NS (40 * NS_PER_MS)

struct listener {
	struct stage stage;
	struct surface surface;
	struct tracking_cursor cursor;
};

static void on_control(void *data, const struct control *control)
{
	struct listener *listener = data;
	g_assert_true(control->from_udp);
	stage_control(&listener->stage, control);
}

static void on_boundary(void *data)
{
	struct listener *listener = data;
	struct tracking_frame frame;
	tracking_frame_init(&frame);
	surface_take_frame(&listener->surface, &frame);
	tracked_apply(listener->stage.scene, &listener->cursor, 1, &frame);
	scene_connect(listener->stage.scene);
	tracking_frame_finish(&frame);
}

static void print_as_the_monitor_does(GBytes *packet)
{
	g_autoptr(GArray) messages =
		osc_parse(g_bytes_get_data(packet, NULL), g_bytes_get_size(packet), NULL);
	for (size_t i = 0; messages && i < messages->len; i++)
		g_free(osc_format(&g_array_index(messages, struct osc_message, i)));
}

static void check_memory(const struct listener *listener, int64_t now_ns)
{
	struct pack pack;
	pack_init(&pack);
	memory_pack(&pack, &listener->surface);
	struct surface restored;
	g_assert_true(surface_init(&restored, listener->stage.room->settings, now_ns, NULL));
	g_assert_true(memory_restore(&restored, pack.bytes->data, pack.bytes->len, now_ns));
	surface_finish(&restored);
	pack_finish(&pack);
}

bool fuzz_osc(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GPtrArray) packets = fuzz_split(input);
	int64_t now_ns = NS_PER_SECOND;
	struct listener listener = {0};
	struct intake intake;
	stage_init(&listener.stage, room, NULL);
	g_assert_true(surface_init(&listener.surface, room->settings, now_ns, NULL));
	intake_init(&intake, &listener.surface,
		    (struct intake_output){on_control, on_boundary, &listener});
	bool accepted = true;
	for (size_t i = 0; i < packets->len; i++, now_ns += PACKET_INTERVAL_NS) {
		GBytes *packet = packets->pdata[i];
		print_as_the_monitor_does(packet);
		accepted &= intake_packet(&intake, g_bytes_get_data(packet, NULL),
					  g_bytes_get_size(packet), "127.0.0.1:1", now_ns, NULL);
		surface_expire(&listener.surface, now_ns);
		on_boundary(&listener);
		stage_play(&listener.stage, 1);
	}
	check_memory(&listener, now_ns);
	surface_expire(&listener.surface, now_ns + 2 * FINGER_SILENCE_NS);
	on_boundary(&listener);
	stage_check_saving(&listener.stage);
	intake_finish(&intake);
	surface_finish(&listener.surface);
	stage_finish(&listener.stage);
	return accepted;
}
