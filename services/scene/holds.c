#include "scene/holds.h"

#include "model/error.h"

struct hold {
	int32_t id;
	uint64_t load_id;
	int64_t until_ns;
};

struct holds {
	GArray *held;
};

struct holds *holds_create(void)
{
	struct holds *holds = g_new0(struct holds, 1);
	holds->held = g_array_new(false, false, sizeof(struct hold));
	return holds;
}

void holds_destroy(struct holds *holds)
{
	g_array_unref(holds->held);
	g_free(holds);
}

static void set_muted(struct scene *scene, struct tangible *tangible, bool muted)
{
	if (tangible->muted == muted)
		return;
	tangible->muted = muted;
	scene->connections_stale = true;
	scene_touch(scene, tangible);
}

void holds_forget(struct holds *holds, int32_t id)
{
	for (unsigned i = holds->held->len; i-- > 0;) {
		if (g_array_index(holds->held, struct hold, i).id == id)
			g_array_remove_index_fast(holds->held, i);
	}
}

bool holds_apply(struct holds *holds, struct scene *scene, const struct control *control,
		 int64_t until_ns, GError **error)
{
	if (control->verb != VERB_MUTE)
		return fail(error, "only a mute can be held");
	struct tangible *tangible = scene_find(scene, control_int(control, 0));
	if (!tangible)
		return fail(error, "the patch has no tangible %d", control_int(control, 0));
	struct hold hold = {tangible->id, scene->load_id, until_ns};
	bool muted = control_int(control, 1) != 0;
	holds_forget(holds, hold.id);
	if (muted)
		g_array_append_val(holds->held, hold);
	set_muted(scene, tangible, muted);
	return true;
}

void holds_expire(struct holds *holds, struct scene *scene, int64_t now_ns)
{
	for (unsigned i = holds->held->len; i-- > 0;) {
		const struct hold *hold = &g_array_index(holds->held, struct hold, i);
		if (now_ns < hold->until_ns)
			continue;
		struct tangible *tangible = scene_find(scene, hold->id);
		if (tangible && hold->load_id == scene->load_id)
			set_muted(scene, tangible, false);
		g_array_remove_index_fast(holds->held, i);
	}
}
