#include "model/cascade.h"

#include "model/edit.h"
#include "model/error.h"

/* Far above any set of fiducials. */
#define FIRST_SPARE_ID 9000

static float unit_arg(const struct control *control, int index)
{
	return (float)CLAMP(control->args[index].number, 0, 1);
}

struct hit hit_from_control(const struct control *control)
{
	return (struct hit){
		.id = MAX(control_int(control, 0), 0),
		.x = unit_arg(control, 1),
		.y = unit_arg(control, 2),
		.energy = unit_arg(control, 3),
		.surface = CLAMP(control_int(control, 4), SURFACE_UNKNOWN, SURFACE_BOTTOM),
	};
}

struct ambience ambience_from_control(const struct control *control)
{
	return (struct ambience){unit_arg(control, 0), unit_arg(control, 1), unit_arg(control, 2)};
}

struct control hit_to_control(const struct hit *hit)
{
	return (struct control){
		VERB_HIT, 5, {{hit->id}, {hit->x}, {hit->y}, {hit->energy}, {hit->surface}}};
}

struct control ambience_to_control(const struct ambience *ambience)
{
	return (struct control){
		VERB_STATE, 3, {{ambience->activity}, {ambience->gesture}, {ambience->presence}}};
}

const struct tangible *cascade_on_table(const struct scene *scene)
{
	const struct tangible *cascade = scene_global(scene, TYPE_CASCADE);
	return cascade && !cascade->docked ? cascade : NULL;
}

static int find_key(const char *key)
{
	int index = catalog_find_param(catalog_type(TYPE_CASCADE), key);
	return index >= CASCADE_FIRST_CTRL ? index : NO_PARAM;
}

static bool fail_unknown_key(const char *key, GError **error)
{
	const struct type_spec *spec = catalog_type(TYPE_CASCADE);
	g_autoptr(GString) known = g_string_new(NULL);
	for (int i = CASCADE_FIRST_CTRL; i < spec->param_count; i++)
		g_string_append_printf(known, "%s%s", known->len ? ", " : "", spec->params[i].name);
	return fail(error, "/ctrl has no key \"%.40s\"; it has: %s", key, known->str);
}

static bool ensure_cascade(struct scene *scene, GError **error)
{
	if (scene_global(scene, TYPE_CASCADE))
		return true;
	int32_t id = FIRST_SPARE_ID;
	while (scene_find(scene, id))
		id++;
	struct control add = {VERB_ADD, 2, {{id}, {.text = catalog_type(TYPE_CASCADE)->name}}};
	return edit_apply(scene, &add, error);
}

bool cascade_apply_ctrl(struct scene *scene, const struct control *control, GError **error)
{
	int index = find_key(control->args[0].text);
	if (index == NO_PARAM)
		return fail_unknown_key(control->args[0].text, error);
	if (!ensure_cascade(scene, error))
		return false;
	const struct param_spec *param = &catalog_type(TYPE_CASCADE)->params[index];
	double value = CLAMP(control->args[1].number, param->min, param->max);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		struct tangible *tangible = scene_at(scene, i);
		if (tangible->type == TYPE_CASCADE && tangible->params[index] != value) {
			tangible->params[index] = value;
			scene_touch(scene, tangible);
		}
	}
	return true;
}

bool cascade_ctrl_for_edit(struct control *ctrl, const struct scene *scene,
			   const struct control *edit)
{
	const struct tangible *cascade = NULL;
	int index = NO_PARAM;
	if (edit->verb == VERB_SET) {
		cascade = scene_find(scene, control_int(edit, 0));
		index = find_key(edit->args[1].text);
	} else if (edit->verb == VERB_CTRL && !edit->from_udp) {
		cascade = scene_global(scene, TYPE_CASCADE);
		index = find_key(edit->args[0].text);
	}
	if (!cascade || cascade->type != TYPE_CASCADE || index == NO_PARAM)
		return false;
	struct control_arg args[] = {{.text = tangible_spec(cascade)->params[index].name},
				     {cascade->params[index]}};
	return control_init(ctrl, control_spec(VERB_CTRL)->address, args, G_N_ELEMENTS(args), NULL);
}
