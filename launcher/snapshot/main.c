/* tactus-snapshot: what `tactus snapshot` becomes. */
#include "ipc/client.h"
#include "ipc/clock.h"
#include "ipc/file.h"
#include "ipc/scene_codec.h"
#include "launcher/commands/commands.h"
#include "launcher/offline/performance.h"
#include "model/error.h"
#include "particles/field.h"
#include "ui-cairo/draw/picture.h"
#include "ui-cairo/panel/panel.h"

#define RATE 48000
#define PULL_FRAMES 1024
#define LEAST_SIDE_PX 16
#define MOST_SIDE_PX 16384
#define MOST_SECONDS 3600
#define PARTICLES_TIMEOUT_MS 500
/* Just after the second bar begins, most things sound, and that bar's ring is on its way. */
#define BEATS_INTO_BAR 0.08

struct job {
	const char *output;
	int width_px;
	int height_px;
	const char *panel; /* may be NULL */
	double seconds; /* negative for the usual moment */
};

static bool parse_side(const char *text, int *side_px)
{
	guint64 value = 0;
	bool valid =
		g_ascii_string_to_unsigned(text, 10, LEAST_SIDE_PX, MOST_SIDE_PX, &value, NULL);
	*side_px = (int)value;
	return valid;
}

static bool read_job(const struct call *call, struct job *job)
{
	*job = (struct job){cli_option(call, "output"), 1920, 1080, cli_option(call, "panel"), -1};
	const char *size = cli_option(call, "size");
	g_auto(GStrv) sides = size ? g_strsplit_set(size, "xX", 0) : NULL;
	if (size && (g_strv_length(sides) != 2 || !parse_side(sides[0], &job->width_px) ||
		     !parse_side(sides[1], &job->height_px))) {
		cli_wrong_call(call, "--size must be WIDTHxHEIGHT, each from %d to %d, not \"%s\"",
			       LEAST_SIDE_PX, MOST_SIDE_PX, size);
		return false;
	}
	return cli_number(call, "at", 0, MOST_SECONDS, &job->seconds);
}

static cairo_status_t append_bytes(void *bytes, const unsigned char *data, unsigned length)
{
	g_byte_array_append(bytes, data, length);
	return CAIRO_STATUS_SUCCESS;
}

static bool open_panel(struct view *view, const char *name, GError **error)
{
	if (g_str_equal(name, "help")) {
		panel_open(view, SHEET_HELP, 0, false);
		return true;
	}
	g_auto(GStrv) words = g_strsplit(name, ":", 2);
	gint64 id = 0;
	if (!words[0] || !g_ascii_string_to_signed(words[0], 10, 0, INT32_MAX, &id, NULL) ||
	    !scene_find(view->scene, (int32_t)id))
		return fail(error, "--panel %s: the patch has no such tangible", name);
	panel_open(view, SHEET_OBJECT, (int32_t)id, false);
	return !words[1] || panel_turn_to(view, words[1]) ||
	       fail(error, "--panel %s: that tangible's panel has no such page", name);
}

static bool write_picture(struct view *view, const struct job *job, GError **error)
{
	layout_init(&view->layout, job->width_px, job->height_px, NULL);
	if (job->panel && !open_panel(view, job->panel, error))
		return false;
	cairo_surface_t *frame =
		cairo_image_surface_create(CAIRO_FORMAT_RGB24, job->width_px, job->height_px);
	g_autoptr(GByteArray) png = g_byte_array_new();
	cairo_status_t status = cairo_surface_status(frame);
	if (status == CAIRO_STATUS_SUCCESS) {
		struct picture *picture = picture_create(view);
		picture_draw(picture, frame);
		picture_destroy(picture);
		status = cairo_surface_write_to_png_stream(frame, append_bytes, png);
	}
	cairo_surface_destroy(frame);
	if (status != CAIRO_STATUS_SUCCESS)
		return fail(error, "%s: %s", job->output, cairo_status_to_string(status));
	return file_write(job->output, png->data, png->len, false, error);
}

/* Plays up to the job's moment, and returns that. */
static int64_t play(struct workbench *bench, const struct job *job, struct telemetry *telemetry)
{
	double bpm = scene_global_param(bench->scene, TYPE_TEMPO, TEMPO_TEMPO);
	double meter = round(scene_global_param(bench->scene, TYPE_TEMPO, TEMPO_METER));
	double seconds = job->seconds >= 0 ? job->seconds : (meter + BEATS_INTO_BAR) * 60 / bpm;
	g_autoptr(GArray) events = events_create();
	struct engine_config config = {.rate = RATE, .channels = 2, .telemetry = telemetry};
	struct performance *performance = performance_create(bench, events, &config);
	for (int64_t left = llround(seconds * RATE); left > 0; left -= PULL_FRAMES)
		performance_pull(performance, NULL, (uint32_t)MIN(left, PULL_FRAMES));
	performance_destroy(performance);
	struct beat_anchor anchor = {seconds * bpm / 60, bpm, llround(seconds * NS_PER_SECOND),
				     RATE};
	shm_latest_store(&telemetry->clock, &anchor);
	return anchor.time_ns;
}

static void show_resting_particles(struct view *view, const struct settings *settings)
{
	struct field_config config = field_config_read(settings);
	struct field field;
	field_init(&field, &config);
	field_picture(&field, view->particles.sparks);
	view->particles_seconds = view->now_seconds;
	field_finish(&field);
}

/* A picture without them is better than none. */
static void show_live_particles(struct view *view)
{
	struct settings *settings = client_table_settings(NULL);
	struct reply reply;
	if (settings && particles_are_needed(settings, view->scene) &&
	    client_call(COMMAND_PARTICLES_GET, NULL, PARTICLES_TIMEOUT_MS, &reply, NULL)) {
		particles_picture_unpack(&view->particles, reply.message.body);
		view->particles_seconds = view->now_seconds;
		reply_finish(&reply);
	}
	g_clear_pointer(&settings, settings_destroy);
}

static bool picture_bench(struct workbench *bench, const struct job *job, GError **error)
{
	struct shm_segment *segment = NULL;
	int result = telemetry_claim(bench->store, &segment);
	if (result < 0)
		return fail(error, "no memory for the waveforms: %s", g_strerror(-result));
	struct view view;
	view_init(&view, signals_create_private(segment->data));
	view_set_time(&view, play(bench, job, segment->data));
	view_set_scene(&view, bench->scene);
	g_hash_table_unref(view.assets);
	view.assets = g_hash_table_ref(bench->assets);
	banks_use_store(view.banks, bench->store);
	if (particles_are_needed(bench->settings, bench->scene))
		show_resting_particles(&view, bench->settings);
	bool written = write_picture(&view, job, error);
	view_finish(&view);
	shm_segment_unref(segment);
	return written;
}

static bool picture_file(const struct call *call, const struct job *job, GError **error)
{
	struct workbench *bench = workbench_open(call, call->arguments[0], error);
	bool written = bench && picture_bench(bench, job, error);
	workbench_destroy(bench);
	return written;
}

static bool picture_live(const struct job *job, GError **error)
{
	struct reply reply;
	if (!client_call(COMMAND_SCENE_GET, NULL, CLIENT_TIMEOUT_MS, &reply, error))
		return false;
	struct scene *scene = scene_unpack(reply.message.body);
	reply_finish(&reply);
	struct view view;
	view_init(&view, signals_create_shared());
	view_set_time(&view, clock_now_ns());
	view_set_scene(&view, scene);
	show_live_particles(&view);
	bool written = write_picture(&view, job, error);
	view_finish(&view);
	scene_destroy(scene);
	return written;
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct job job;
	if (!read_job(call, &job))
		return EXIT_WRONG_CALL;
	bool written = call->argument_count ? picture_file(call, &job, &error)
					    : picture_live(&job, &error);
	return written ? EXIT_SUCCESS : cli_fail(error);
}

int main(int argc, char **argv)
{
	g_set_prgname("tactus");
	struct command command = snapshot_command;
	command.run = run;
	return cli_run(&command, argc, argv);
}
