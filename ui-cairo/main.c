/* tactus-ui: shows the table, and turns gestures into edits. */
#include "ipc/asset_codec.h"
#include "ipc/clock.h"
#include "ui-cairo/display.h"
#include "ui-cairo/draw/picture.h"
#include "ui-cairo/input.h"
#include "ui-cairo/outlets.h"
#include "ui-cairo/touch/recogniser.h"

#define HIDDEN_PERIOD_NS (100 * NS_PER_MS)
/* The tracking service repeats its frame; fingers that it has not spoken of for this long are gone.
 */
#define TRACKING_PATIENCE_NS (12 * NS_PER_SECOND)
#define WAITING_PERIOD_NS (4 * NS_PER_MS)

bool display_refresh(struct display *display)
{
	const struct scene *scene = scene_mirror_get(display->mirror);
	view_set_time(&display->view, clock_now_ns());
	if (scene)
		view_set_scene(&display->view, scene);
	return scene != NULL;
}

void display_close(struct display *display)
{
	bool reopen =
		g_str_equal(settings_text(actor_settings(display->actor), "ui.on_close"), "reopen");
	if (!display->view.kiosk)
		actor_quit(display->actor, reopen ? EXIT_SUCCESS : EXIT_QUIT_TABLE);
}

static int64_t processor_ns(void)
{
	struct timespec used;
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	return used.tv_sec * NS_PER_SECOND + used.tv_nsec;
}

static void show_frame(struct display *display)
{
	cairo_surface_t *frame = window_begin_frame(display->window);
	if (!frame)
		return;
	int64_t start_ns = processor_ns();
	const struct settings *settings = actor_settings(display->actor);
	struct calibration calibration = tracking_calibration(settings);
	layout_init(&display->view.layout, cairo_image_surface_get_width(frame),
		    cairo_image_surface_get_height(frame),
		    settings_switch(settings, "ui.projector") ? &calibration : NULL);
	picture_draw(display->picture, frame);
	int64_t drawn_ns = processor_ns();
	bool shown = window_present(display->window, frame);
	display->drawing_ns += drawn_ns - start_ns;
	display->presenting_ns += processor_ns() - drawn_ns;
	if (shown && display->frames++ == 0) {
		display->starting_ns = processor_ns();
		actor_report(display->actor);
	}
}

static void follow_hands(struct display *display)
{
	if (clock_now_ns() - display->tracked_ns > TRACKING_PATIENCE_NS)
		recogniser_cancel(display->recogniser, SOURCE_TRACKER);
	recogniser_tick(display->recogniser);
	pointers_send(&display->pointers, &display->view);
	fitter_check(display->fitter, &display->view);
}

/* Frames keep to a grid of the screen's period; one that comes too late is skipped. */
static gboolean on_frame_due(void *data)
{
	struct display *display = data;
	bool has_scene = display_refresh(display);
	input_poll(display, has_scene && display->frames > 0);
	if (has_scene)
		follow_hands(display);
	bool resting = display->frames > 0 && window_is_hidden(display->window);
	if (has_scene && !resting)
		show_frame(display);
	int64_t period_ns = has_scene ? window_period_ns(display->window) : WAITING_PERIOD_NS;
	period_ns = resting ? HIDDEN_PERIOD_NS : period_ns;
	int64_t now_ns = clock_now_ns();
	display->due_ns += ((now_ns - display->due_ns) / period_ns + 1) * period_ns;
	display->timer = g_timeout_add((guint)((display->due_ns - now_ns) / NS_PER_MS + 1),
				       on_frame_due, display);
	return G_SOURCE_REMOVE;
}

static void on_scene_changed(void *display)
{
	display_refresh(display);
}

static void on_tracking_frame(void *data, const struct message *message)
{
	struct display *display = data;
	tracking_frame_unpack(&display->tracked, message->body);
	bool had_fingers = display->tracked_fingers > 0;
	display->tracked_fingers = display->tracked.fingers->len;
	if (!(had_fingers || display->tracked_fingers) || display->frames == 0 ||
	    !display_refresh(display))
		return;
	if (message->sender != display->tracked_sender)
		recogniser_cancel(display->recogniser, SOURCE_TRACKER);
	display->tracked_sender = message->sender;
	display->tracked_ns = clock_now_ns();
	recogniser_track(display->recogniser, display->tracked.fingers);
}

static void on_loader_assets(void *data, const struct message *message)
{
	struct view *view = &((struct display *)data)->view;
	g_hash_table_unref(view->assets);
	view->assets = asset_table_unpack(message->body);
	view->panel.revision++;
}

static void on_services(void *data, const struct message *message)
{
	struct view *view = &((struct display *)data)->view;
	const msgpack_object *services = unpack_field(message->body, "services");
	g_ptr_array_set_size(view->services_down, 0);
	for (size_t i = 0; i < unpack_count(services); i++) {
		g_autofree char *name = unpack_text(unpack_item(services, i), "name");
		g_autofree char *state = unpack_text(unpack_item(services, i), "state");
		if (!g_str_equal(state, "running") && !g_str_equal(name, "ui"))
			g_ptr_array_add(view->services_down,
					g_strdup_printf("The %s service is %s", name, state));
	}
}

static enum health report(void *data, struct pack *status)
{
	struct display *display = data;
	pack_int(status, "width", display->view.layout.width_px);
	pack_int(status, "height", display->view.layout.height_px);
	pack_int(status, "frames", display->frames);
	pack_number(status, "starting_seconds", (double)display->starting_ns / NS_PER_SECOND);
	pack_number(status, "drawing_seconds", (double)display->drawing_ns / NS_PER_SECOND);
	pack_number(status, "presenting_seconds", (double)display->presenting_ns / NS_PER_SECOND);
	return display->frames > 0 ? HEALTH_RUNNING : HEALTH_STARTING;
}

static const struct actor_handler handlers[] = {
	{TOPIC_TRACKING_FRAME, on_tracking_frame},
	{TOPIC_LOADER_ASSETS, on_loader_assets},
	{TOPIC_LAUNCHER_SERVICES, on_services},
};

static const struct actor_spec spec = {
	.name = "ui",
	ACTOR_HANDLERS(handlers),
	.report = report,
};

static void *prepare_picture(void *picture)
{
	picture_prepare(picture);
	return NULL;
}

int main(void)
{
	window_prepare_environment();
	g_autoptr(GError) error = NULL;
	struct display display = {.due_ns = clock_now_ns()};
	view_init(&display.view, signals_create_shared());
	display.view.actor = display.actor = actor_create(&spec, &display);
	const struct settings *settings = actor_settings(display.actor);
	display.view.kiosk = settings_switch(settings, "ui.kiosk");
	display.mirror = scene_mirror_create(display.actor, on_scene_changed, &display);
	display.view.outlets = outlets_for(&display);
	display.recogniser = recogniser_create(&display.view);
	display.fitter = fitter_create();
	tracking_frame_init(&display.tracked);
	display.picture = picture_create(&display.view);
	GThread *preparing = g_thread_new("fonts", prepare_picture, display.picture);
	display.window = window_open(settings, &error);
	g_thread_join(preparing);
	display.timer = g_idle_add(on_frame_due, &display);
	int status = display.window ? actor_run(display.actor) : actor_cannot_start(error);
	g_source_remove(display.timer);
	window_close(display.window);
	actor_destroy(display.actor);
	picture_destroy(display.picture);
	tracking_frame_finish(&display.tracked);
	fitter_destroy(display.fitter);
	recogniser_destroy(display.recogniser);
	g_free(display.saved_path);
	scene_mirror_destroy(display.mirror);
	view_finish(&display.view);
	return status;
}
