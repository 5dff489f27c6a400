#include "tracking/fingers.h"

static struct finger *finger_at(const struct surface *surface, guint index)
{
	return &g_array_index(surface->fingers, struct finger, index);
}

static void lift(struct surface *surface, guint index)
{
	g_array_remove_index(surface->fingers, index);
	surface->changed = true;
}

void fingers_check_alive(struct surface *surface, const struct stream *stream,
			 const struct tuio_frame *frame)
{
	for (guint i = surface->fingers->len; frame->alive && i-- > 0;) {
		const struct finger *finger = finger_at(surface, i);
		if (finger->owner == stream &&
		    !g_hash_table_contains(frame->alive, GINT_TO_POINTER(finger->session)))
			lift(surface, i);
	}
}

static struct finger *find_or_add(struct surface *surface, struct stream *stream, int32_t session)
{
	for (guint i = 0; i < surface->fingers->len; i++) {
		struct finger *finger = finger_at(surface, i);
		if (finger->owner == stream && finger->session == session)
			return finger;
	}
	if (surface->fingers->len == SURFACE_MAX_FINGERS) {
		surface->overflows++;
		return NULL;
	}
	struct finger finger = {{.id = ++surface->last_finger_id}, stream, session};
	g_array_append_val(surface->fingers, finger);
	surface->changed = true;
	return finger_at(surface, surface->fingers->len - 1);
}

void fingers_see(struct surface *surface, struct stream *stream, const struct sighting *sighting)
{
	struct finger *finger = find_or_add(surface, stream, sighting->session);
	if (!finger)
		return;
	struct pose pose = surface_locate(surface, sighting);
	surface->changed |= finger->shown.x != pose.x || finger->shown.y != pose.y;
	finger->shown.x = pose.x;
	finger->shown.y = pose.y;
}

void fingers_lift(struct surface *surface, const struct source *source)
{
	for (guint i = surface->fingers->len; i-- > 0;) {
		if (finger_at(surface, i)->owner->source == source)
			lift(surface, i);
	}
}

int64_t fingers_expire(struct surface *surface, int64_t now_ns)
{
	int64_t next_ns = NEVER;
	for (guint i = surface->fingers->len; i-- > 0;) {
		int64_t due_ns = finger_at(surface, i)->owner->heard_ns + FINGER_SILENCE_NS;
		if (due_ns <= now_ns)
			lift(surface, i);
		else
			next_ns = MIN(next_ns, due_ns);
	}
	return next_ns;
}
