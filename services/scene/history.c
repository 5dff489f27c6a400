/* An edit may change more than its subject (a touch links a neighbour, a deletion unlinks many), so
 * changes are found by their stamps, against a shadow of each tangible as it last was. */
#include "scene/history.h"

#include <string.h>

#include "ipc/clock.h"
#include "model/edit.h"
#include "scene/revert.h"

/* Several fingers interleave their gestures, but no more than this many. */
#define OPEN_STEPS 32
#define STREAM_PAUSE_NS NS_PER_SECOND

struct change {
	int32_t id;
	struct tangible *before; /* NULL where it did not exist */
	struct tangible *after;
};

struct step {
	int64_t gesture;
	bool is_stream;
	int64_t time_ns;
	GArray *changes;
};

struct history {
	struct scene *shadow; /* only its tangibles */
	uint64_t load_id;
	uint64_t stamp; /* of the scene, when the shadow last followed it */
	GQueue done; /* of struct step *, the latest first */
	GQueue undone;
};

static void clear_change(void *data)
{
	struct change *change = data;
	tangible_destroy(change->before);
	tangible_destroy(change->after);
}

static void free_step(void *data)
{
	struct step *step = data;
	g_array_unref(step->changes);
	g_free(step);
}

static void forget(struct history *history)
{
	g_queue_clear_full(&history->done, free_step);
	g_queue_clear_full(&history->undone, free_step);
	g_clear_pointer(&history->shadow, scene_destroy);
}

struct history *history_create(void)
{
	return g_new0(struct history, 1);
}

void history_destroy(struct history *history)
{
	forget(history);
	g_free(history);
}

static struct tangible *copy_of(const struct tangible *tangible)
{
	return tangible ? tangible_clone(tangible) : NULL;
}

static struct change *find_change(const struct step *step, int32_t id)
{
	for (size_t i = 0; i < step->changes->len; i++) {
		if (g_array_index(step->changes, struct change, i).id == id)
			return &g_array_index(step->changes, struct change, i);
	}
	return NULL;
}

/* Only this edit's own differences join the step, not what others did since its last edit. */
static void record(struct step *step, int32_t id, const struct tangible *before,
		   const struct tangible *after)
{
	struct change *known = find_change(step, id);
	if (known && known->after && before && after) {
		revert_tangible(known->after, before, after);
	} else if (known) {
		tangible_destroy(known->after);
		known->after = copy_of(after);
	} else {
		struct change change = {id, copy_of(before), copy_of(after)};
		g_array_append_val(step->changes, change);
	}
}

/* Brings the shadow up to date, and records the differences in `step` unless that is NULL. */
static void follow(struct history *history, const struct scene *scene, struct step *step)
{
	struct scene *shadow = history->shadow;
	for (size_t i = scene->removal_stamp > history->stamp ? shadow->tangibles->len : 0;
	     i-- > 0;) {
		const struct tangible *old = scene_at(shadow, i);
		if (scene_find(scene, old->id))
			continue;
		if (step)
			record(step, old->id, old, NULL);
		scene_remove(shadow, old->id);
	}
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		if (tangible->stamp <= history->stamp)
			continue;
		const struct tangible *old = scene_find(shadow, tangible->id);
		if (step && revert_differs(old, tangible))
			record(step, tangible->id, old, tangible);
		scene_put(shadow, tangible_clone(tangible));
	}
	history->stamp = scene->stamp;
}

static void catch_up(struct history *history, const struct scene *scene)
{
	if (!history->shadow || scene->load_id != history->load_id) {
		forget(history);
		history->shadow = scene_create();
		history->load_id = scene->load_id;
		history->stamp = 0;
	}
	follow(history, scene, NULL);
}

static void take_step(struct scene *scene, GQueue *from, GQueue *to, bool backwards)
{
	struct step *step = g_queue_pop_head(from);
	if (!step)
		return;
	for (size_t i = 0; i < step->changes->len; i++) {
		const struct change *change = &g_array_index(step->changes, struct change, i);
		revert_in_scene(scene, change->id, backwards ? change->after : change->before,
				backwards ? change->before : change->after);
	}
	step->gesture = 0;
	g_queue_push_head(to, step);
}

static int64_t stream_of(const struct control *control)
{
	uint64_t name =
		control->verb == VERB_SET ? g_str_hash(control->args[1].text) : control->verb;
	return (int64_t)(name << 32 | (uint32_t)control_int(control, 0));
}

/* Takes the gesture's step out of the history, or makes one. */
static struct step *open_step(struct history *history, int64_t gesture, bool is_stream,
			      int64_t now_ns)
{
	GList *link = gesture ? history->done.head : NULL;
	for (int i = 0; link && i < OPEN_STEPS; i++, link = link->next) {
		struct step *step = link->data;
		if (step->gesture == gesture && step->is_stream == is_stream &&
		    (!is_stream || now_ns - step->time_ns < STREAM_PAUSE_NS)) {
			g_queue_delete_link(&history->done, link);
			return step;
		}
	}
	struct step *step = g_new0(struct step, 1);
	*step = (struct step){gesture, is_stream, 0,
			      g_array_new(false, false, sizeof(struct change))};
	g_array_set_clear_func(step->changes, clear_change);
	return step;
}

static void close_step(struct history *history, struct step *step, int64_t now_ns)
{
	if (step->changes->len == 0) {
		free_step(step);
		return;
	}
	step->time_ns = now_ns;
	g_queue_push_head(&history->done, step);
	g_queue_clear_full(&history->undone, free_step);
	if (history->done.length > HISTORY_STEPS)
		free_step(g_queue_pop_tail(&history->done));
}

bool history_apply(struct history *history, struct scene *scene, const struct control *control,
		   int64_t gesture, int64_t now_ns, GError **error)
{
	catch_up(history, scene);
	if (control->verb == VERB_UNDO) {
		take_step(scene, &history->done, &history->undone, true);
	} else if (control->verb == VERB_REDO) {
		take_step(scene, &history->undone, &history->done, false);
	} else if (edit_apply(scene, control, error)) {
		struct step *step =
			open_step(history, control->from_udp ? stream_of(control) : gesture,
				  control->from_udp, now_ns);
		follow(history, scene, step);
		close_step(history, step, now_ns);
	} else {
		return false;
	}
	return true;
}
