#include "tracking/markers.h"

#include "tracking/fiducials.h"

struct marker *markers_after(const struct surface *surface, int32_t id)
{
	GTreeNode *node = g_tree_upper_bound(surface->markers, GINT_TO_POINTER(id));
	return node ? g_tree_node_value(node) : NULL;
}

/* Forgets all that are gone, once a frame has told of their going. */
static void make_room(struct surface *surface)
{
	if (surface->swept_serial == surface->serial)
		return;
	surface->swept_serial = surface->serial;
	for (struct marker *next, *marker = markers_after(surface, -1); marker; marker = next) {
		next = markers_after(surface, marker->object.id);
		if (!marker->object.present && marker->object.serial < surface->serial)
			g_tree_remove(surface->markers, GINT_TO_POINTER(marker->object.id));
	}
}

struct marker *markers_get(struct surface *surface, int32_t id)
{
	struct marker *marker = g_tree_lookup(surface->markers, GINT_TO_POINTER(id));
	if (marker || id < 0)
		return marker;
	if (g_tree_nnodes(surface->markers) == SURFACE_MAX_MARKERS)
		make_room(surface);
	if (g_tree_nnodes(surface->markers) == SURFACE_MAX_MARKERS) {
		surface->overflows++;
		return NULL;
	}
	struct fiducial_range range = fiducials_find(surface->fiducials, id);
	marker = g_new0(struct marker, 1);
	marker->object =
		(struct tracked_object){.id = id, .type = range.type, .subtype = range.subtype};
	marker->dock_ns = NEVER;
	g_tree_insert(surface->markers, GINT_TO_POINTER(id), marker);
	return marker;
}

void marker_rest_at(struct marker *marker, struct pose pose)
{
	marker->place = steady_place_at(pose.x, pose.y);
	marker->angle = steady_angle_at(pose.angle);
	marker->object.x = pose.x;
	marker->object.y = pose.y;
	marker->object.angle = pose.angle;
}

static void touch(struct surface *surface, struct marker *marker)
{
	marker->object.serial = surface->serial;
	surface->changed = true;
}

static void put_down(struct surface *surface, struct marker *marker, struct pose pose)
{
	marker_rest_at(marker, pose);
	marker->object.present = true;
	marker->object.arrival = surface->serial;
	surface->owners_changed = true;
	touch(surface, marker);
}

static void move(struct surface *surface, struct marker *marker, struct pose pose, int64_t now_ns)
{
	struct tracked_object *object = &marker->object;
	steady_place_read(&marker->place, pose.x, pose.y, surface->deadband_distance, now_ns);
	steady_angle_read(&marker->angle, pose.angle, surface->deadband_degrees, now_ns);
	if (object->x == marker->place.x && object->y == marker->place.y &&
	    object->angle == marker->angle.held)
		return;
	object->x = marker->place.x;
	object->y = marker->place.y;
	object->angle = marker->angle.held;
	touch(surface, marker);
}

/* Whether the frame gives this session to something else, as a restarted tracker's does. */
static bool is_reused(const struct tuio_frame *frame, int32_t session, int32_t fiducial)
{
	const struct sighting *sighting =
		g_hash_table_lookup(frame->sightings, GINT_TO_POINTER(session));
	return sighting && (sighting->is_finger || sighting->fiducial != fiducial);
}

static bool is_lost(const struct tuio_frame *frame, int32_t session, int32_t fiducial)
{
	return is_reused(frame, session, fiducial) ||
	       (frame->alive && !g_hash_table_contains(frame->alive, GINT_TO_POINTER(session)));
}

static void check_alive(struct surface *surface, struct marker *marker,
			const struct tuio_frame *frame, int64_t now_ns)
{
	int32_t id = marker->object.id;
	if (marker->has_twin && is_lost(frame, marker->twin.session, id))
		marker->has_twin = false;
	if (!is_lost(frame, marker->session, id)) {
		surface->owners_changed |= frame->alive && marker->dock_ns != NEVER;
		marker->dock_ns = frame->alive ? NEVER : marker->dock_ns;
	} else if (marker->has_twin) {
		marker->has_twin = false;
		marker->session = marker->twin.session;
		put_down(surface, marker, marker->twin.pose);
	} else {
		surface->owners_changed |= marker->dock_ns == NEVER;
		marker->dock_ns = MIN(marker->dock_ns, now_ns + surface->grace_ns);
		if (is_reused(frame, marker->session, id))
			marker->owner = NULL;
	}
}

void markers_check_alive(struct surface *surface, struct stream *stream,
			 const struct tuio_frame *frame, int64_t now_ns)
{
	FOR_EACH_MARKER(marker, surface) {
		if (marker->owner == stream)
			check_alive(surface, marker, frame, now_ns);
	}
}

/* Of two copies of one fiducial the newer counts, and the older waits as its twin. */
void markers_see(struct surface *surface, struct stream *stream, const struct sighting *sighting,
		 int64_t now_ns)
{
	struct marker *marker = markers_get(surface, sighting->fiducial);
	if (!marker)
		return;
	struct pose pose = surface_locate(surface, sighting);
	bool same_owner = marker->owner == stream;
	if (same_owner && marker->has_twin && marker->twin.session == sighting->session) {
		marker->twin.pose = pose;
		return;
	}
	bool is_new = !same_owner || marker->session != sighting->session;
	if (is_new) {
		marker->has_twin = same_owner && marker->dock_ns == NEVER;
		marker->twin = (struct sighting){
			.session = marker->session,
			.pose = {marker->object.x, marker->object.y, marker->object.angle}};
		marker->owner = stream;
		marker->session = sighting->session;
		surface->owners_changed = true;
	}
	marker->dock_ns = NEVER;
	if (!marker->object.present || (is_new && marker->has_twin))
		put_down(surface, marker, pose);
	else
		move(surface, marker, pose, now_ns);
}

int64_t markers_expire(struct surface *surface, int64_t now_ns)
{
	int64_t next_ns = NEVER;
	FOR_EACH_MARKER(marker, surface) {
		if (marker->dock_ns <= now_ns) {
			marker->object.present = false;
			marker->owner = NULL;
			marker->dock_ns = NEVER;
			surface->owners_changed = true;
			touch(surface, marker);
		}
		next_ns = MIN(next_ns, marker->dock_ns);
	}
	return next_ns;
}

GHashTable *markers_owning_sources(const struct surface *surface)
{
	GHashTable *sources = g_hash_table_new(NULL, NULL);
	FOR_EACH_MARKER(marker, surface) {
		if (marker->owner)
			g_hash_table_add(sources, marker->owner->source);
	}
	return sources;
}

void markers_disown(struct surface *surface, const struct source *source)
{
	FOR_EACH_MARKER(marker, surface) {
		if (marker->owner && marker->owner->source == source)
			marker->owner = NULL;
	}
}
