#include "particles/pushers.h"

#include <math.h>

#define FOLLOW_SECONDS 0.04
/* In widths of the field a second. Below the least, an object is only jittering. */
#define MOST_SPEED 5.0
#define LEAST_OBJECT_SPEED 0.06
#define FULL_PRESSURE_SPEED 0.5

struct pusher {
	int64_t id;
	struct place at;
	struct place target;
	bool seen;
};

void pushers_init(struct pushers *pushers)
{
	for (int kind = 0; kind < PUSHER_KIND_COUNT; kind++)
		pushers->by_id[kind] =
			g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, g_free);
}

void pushers_finish(struct pushers *pushers)
{
	for (int kind = 0; kind < PUSHER_KIND_COUNT; kind++)
		g_hash_table_unref(pushers->by_id[kind]);
}

static gboolean has_left(void *id, void *value, void *data)
{
	struct pusher *pusher = value;
	bool seen = pusher->seen;
	pusher->seen = false;
	return !seen;
}

void pushers_see(struct pushers *pushers, enum pusher_kind kind, const GArray *sightings)
{
	for (size_t i = 0; sightings && i < sightings->len; i++) {
		const struct sighting *sighting = &g_array_index(sightings, struct sighting, i);
		struct place place = place_in_field(sighting->on_table);
		struct pusher *pusher = g_hash_table_lookup(pushers->by_id[kind], &sighting->id);
		if (!pusher) {
			pusher = g_new(struct pusher, 1);
			*pusher = (struct pusher){.id = sighting->id, .at = place};
			g_hash_table_insert(pushers->by_id[kind], &pusher->id, pusher);
		}
		pusher->target = place;
		pusher->seen = true;
	}
	g_hash_table_foreach_remove(pushers->by_id[kind], has_left, NULL);
}

static struct push follow(struct pusher *pusher, enum pusher_kind kind, double seconds)
{
	struct place gap = {pusher->target.x - pusher->at.x, pusher->target.y - pusher->at.y};
	double distance = hypot(gap.x, gap.y);
	double pace = 1 / fmax(FOLLOW_SECONDS, distance / MOST_SPEED);
	struct push push = {pusher->at, {gap.x * pace, gap.y * pace}, 1};
	pusher->at.x += push.velocity.x * seconds;
	pusher->at.y += push.velocity.y * seconds;
	if (kind == PUSHER_OBJECT)
		push.pressure =
			fmin((distance * pace - LEAST_OBJECT_SPEED) / FULL_PRESSURE_SPEED, 1);
	if (push.pressure <= 0)
		pusher->at = pusher->target;
	return push;
}

size_t pushers_step(struct pushers *pushers, double seconds, struct push pushes[MAX_PUSHES])
{
	size_t count = 0;
	for (int kind = 0; kind < PUSHER_KIND_COUNT; kind++) {
		GHashTableIter iter;
		void *pusher = NULL;
		g_hash_table_iter_init(&iter, pushers->by_id[kind]);
		while (g_hash_table_iter_next(&iter, NULL, &pusher)) {
			struct push push = follow(pusher, (enum pusher_kind)kind, seconds);
			if (push.pressure > 0 && count < MAX_PUSHES)
				pushes[count++] = push;
		}
	}
	return count;
}
