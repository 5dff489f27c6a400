#include "scene/tracked.h"

#include "model/handle.h"

/* Returns the tangible if it has yet to slide to the object's place; else NULL. */
static struct tangible *apply_object(struct scene *scene, const struct tracked_object *object,
				     bool arrived)
{
	struct tangible *tangible = scene_find(scene, object->id);
	bool can_make = object->type != TYPE_UNKNOWN && object->type != TYPE_OUTPUT &&
			object->id != OUTPUT_ID && scene->tangibles->len < MAX_TANGIBLES;
	if (!tangible && object->present && can_make) {
		tangible = tangible_create(object->type, object->id);
		tangible->subtype = object->subtype;
		scene_put(scene, tangible);
	}
	if (!tangible || tangible->type == TYPE_OUTPUT)
		return NULL;
	if (!object->present) {
		handle_dock(scene, tangible);
	} else if (arrived || tangible->docked) {
		handle_put_down(scene, tangible, object->x, object->y, object->angle);
	} else {
		handle_turn_by_tracker(scene, tangible, object->angle);
		return tangible;
	}
	return NULL;
}

void tracked_apply(struct scene *scene, struct tracking_cursor *cursor, int64_t sender,
		   const struct tracking_frame *frame)
{
	int64_t run = frame->run ? frame->run : sender;
	int64_t seen = cursor->sender == run ? cursor->serial : 0;
	g_autoptr(GArray) slides = g_array_new(false, false, sizeof(struct slide));
	for (size_t i = 0; i < frame->objects->len; i++) {
		const struct tracked_object *object =
			&g_array_index(frame->objects, struct tracked_object, i);
		if (object->serial <= seen)
			continue;
		struct slide slide = {apply_object(scene, object, object->arrival > seen),
				      object->x, object->y};
		if (slide.tangible)
			g_array_append_val(slides, slide);
	}
	handle_slide_together(scene, (void *)slides->data, slides->len);
	*cursor = (struct tracking_cursor){run, MAX(seen, frame->serial)};
}

void tracked_put_all(struct scene *scene, const struct tracking_frame *frame)
{
	for (size_t i = 0; i < frame->objects->len; i++) {
		const struct tracked_object *object =
			&g_array_index(frame->objects, struct tracked_object, i);
		if (object->present)
			apply_object(scene, object, true);
	}
}
