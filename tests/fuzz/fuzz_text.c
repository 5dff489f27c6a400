/* An events file, and tactus.yaml. */
#include "ipc/text.h"
#include "ipc/topology.h"
#include "launcher/config_file.h"
#include "launcher/offline/events.h"
#include "tests/fuzz/fuzz.h"

#define MOST_EVENTS 64

bool fuzz_events(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *path = fuzz_room_write(room, "events.txt", input);
	struct stage stage;
	stage_init(&stage, room, NULL);
	g_autoptr(GArray) events = events_read(path, stage.scene, &error);
	g_assert_true(!events != !error);
	for (size_t i = 0; events && i < MIN(events->len, MOST_EVENTS); i++) {
		stage_control(&stage, &g_array_index(events, struct timed_control, i).control);
		stage_play(&stage, 1);
	}
	if (events)
		stage_check_saving(&stage);
	stage_finish(&stage);
	return events != NULL;
}

bool fuzz_configuration(struct fuzz_room *room, GBytes *input)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GBytes) text = text_decode(g_bytes_get_data(input, NULL), g_bytes_get_size(input),
					     NULL, "tactus.yaml", &error);
	struct settings *settings = settings_create();
	bool accepted = text && config_file_parse(settings, text, "tactus.yaml", &error);
	g_assert_true(accepted == !error);
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	if (hosts[0])
		settings_become_host(settings, hosts[0]);
	accepted &= topology_check(settings, NULL);

	/* The services must see what the file said. */
	g_autofree char *sent = settings_format(settings);
	struct settings *received = settings_parse(sent);
	g_autofree char *again = settings_format(received);
	g_assert_cmpstr(sent, ==, again);
	settings_destroy(received);
	settings_destroy(settings);
	return accepted;
}
