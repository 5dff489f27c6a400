#include "tracking/surface.h"

#include <math.h>

#include "ipc/message.h"
#include "tracking/fiducials.h"
#include "tracking/fingers.h"
#include "tracking/markers.h"

static void free_source(void *source)
{
	source_destroy(source);
}

static int compare_ids(const void *a, const void *b, void *unused)
{
	return (GPOINTER_TO_INT(a) > GPOINTER_TO_INT(b)) -
	       (GPOINTER_TO_INT(a) < GPOINTER_TO_INT(b));
}

/* Serials and finger ids start at the clock's microseconds, so they go on rising over a restart. */
bool surface_init(struct surface *surface, const struct settings *settings, int64_t now_ns,
		  GError **error)
{
	GArray *fiducials = fiducials_read(settings, error);
	if (!fiducials)
		return false;
	*surface = (struct surface){
		.calibration = tracking_calibration(settings),
		.fiducials = fiducials,
		.grace_ns = settings_int(settings, "tracking.grace_ms") * NS_PER_MS,
		.deadband_degrees = settings_number(settings, "tracking.deadband_degrees"),
		.deadband_distance = settings_number(settings, "tracking.deadband_distance"),
		.sources = g_ptr_array_new_with_free_func(free_source),
		.markers = g_tree_new_full(compare_ids, NULL, NULL, g_free),
		.fingers = g_array_new(false, false, sizeof(struct finger)),
		.run = message_draw_identity(),
		.serial = now_ns / 1000 + 1,
		.last_finger_id = now_ns / 1000,
	};
	return true;
}

void surface_finish(struct surface *surface)
{
	g_array_unref(surface->fingers);
	g_tree_unref(surface->markers);
	g_ptr_array_unref(surface->sources);
	g_array_unref(surface->fiducials);
}

/* The longest silent of those that own no object, else the longest silent of all. */
static struct source *least_missed(const struct surface *surface)
{
	g_autoptr(GHashTable) owners = markers_owning_sources(surface);
	struct source *least = surface->sources->pdata[0];
	for (size_t i = 1; i < surface->sources->len; i++) {
		struct source *source = surface->sources->pdata[i];
		bool owns = g_hash_table_contains(owners, source);
		bool least_owns = g_hash_table_contains(owners, least);
		if (owns == least_owns ? source->heard_ns < least->heard_ns : least_owns)
			least = source;
	}
	return least;
}

struct source *surface_source(struct surface *surface, const char *name, const char *address)
{
	struct source *source = source_find(surface->sources, name, address);
	if (source)
		return source;
	if (surface->sources->len == SURFACE_MAX_SOURCES) {
		struct source *leaving = least_missed(surface);
		markers_disown(surface, leaving);
		fingers_lift(surface, leaving);
		g_ptr_array_remove(surface->sources, leaving);
	}
	source = source_create(name, address);
	g_ptr_array_add(surface->sources, source);
	return source;
}

/* A restarted tracker sends a `set` for all that it sees, and lists nothing else as alive, so its
 * objects sort themselves out. Its fingers would jump to wherever their session ids now lie. */
void surface_apply(struct surface *surface, struct source *source, const struct tuio_frame *frame,
		   enum frame_order order, int64_t now_ns)
{
	struct stream *stream = &source->streams[frame->profile];
	if (order == FRAME_RESTARTED) {
		fingers_lift(surface, source);
		surface->owners_changed = true;
	}
	if (frame->profile != PROFILE_CURSORS)
		markers_check_alive(surface, stream, frame, now_ns);
	fingers_check_alive(surface, stream, frame);
	GHashTableIter iterator;
	g_hash_table_iter_init(&iterator, frame->sightings);
	for (void *session, *value; g_hash_table_iter_next(&iterator, &session, &value);) {
		const struct sighting *sighting = value;
		if (frame->alive && !g_hash_table_contains(frame->alive, session))
			continue;
		if (sighting->is_finger)
			fingers_see(surface, stream, sighting);
		else
			markers_see(surface, stream, sighting, now_ns);
	}
}

int64_t surface_expire(struct surface *surface, int64_t now_ns)
{
	int64_t markers_ns = markers_expire(surface, now_ns);
	int64_t fingers_ns = fingers_expire(surface, now_ns);
	return MIN(markers_ns, fingers_ns);
}

void surface_take_frame(struct surface *surface, struct tracking_frame *frame)
{
	frame->run = surface->run;
	frame->serial = surface->serial++;
	g_array_set_size(frame->objects, 0);
	g_array_set_size(frame->fingers, 0);
	FOR_EACH_MARKER(marker, surface)
		g_array_append_val(frame->objects, marker->object);
	for (size_t i = 0; i < surface->fingers->len; i++)
		g_array_append_val(frame->fingers,
				   g_array_index(surface->fingers, struct finger, i).shown);
	surface->changed = false;
}

/* Finer digits are the noise of a 32-bit float, and would end up in saved patches. */
struct pose surface_locate(const struct surface *surface, const struct sighting *sighting)
{
	struct pose pose = calibration_apply(&surface->calibration, sighting->pose);
	return (struct pose){round(pose.x * 1e6) / 1e6, round(pose.y * 1e6) / 1e6,
			     fmod(round(pose.angle * 1e3) / 1e3, 360)};
}
