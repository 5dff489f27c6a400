#include "model/proximity.h"

#include <math.h>

#include "model/nearest.h"

/* For more changes or searches than this, building the trees is quicker than passing over all. */
#define FEW 16

struct neighbour {
	struct site site;
	enum role role; /* ROLE_NONE while docked */
	int target;
	double distance; /* to the target */
};

/* What a link may lead to. */
struct candidates {
	GArray *effects; /* of struct site */
	GArray *sounding; /* generators too */
	bool arranged;
};

static struct neighbour *neighbour_at(const struct scene *scene, size_t index)
{
	return &g_array_index(scene->neighbours, struct neighbour, index);
}

static bool is_sounding(enum role role)
{
	return role == ROLE_GENERATOR || role == ROLE_EFFECT;
}

/* Returns whether the tangible differs from what was noted before. */
static bool take_note(struct neighbour *neighbour, const struct tangible *tangible, int index)
{
	double x = tangible->handling.settled_x;
	double y = tangible->handling.settled_y;
	enum role role = tangible->docked ? ROLE_NONE : tangible_spec(tangible)->role;
	if (neighbour->role == role && neighbour->site.x == x && neighbour->site.y == y &&
	    neighbour->site.index == index)
		return false;
	neighbour->site = (struct site){x, y, .radius = sqrt(x * x + y * y), .index = index};
	neighbour->role = role;
	return true;
}

static bool may_lead_to(const struct neighbour *self, const struct neighbour *other)
{
	if (self->role == ROLE_CONTROLLER)
		return is_sounding(other->role);
	return other->role == ROLE_EFFECT && other->site.radius < self->site.radius;
}

/* Only a change to itself, to its target, or to a rival that is now as near can alter its link. */
static bool is_affected(const struct neighbour *self, const GPtrArray *changed)
{
	double reach = self->distance + 2 * NEAREST_TIE;
	for (size_t i = 0; i < changed->len; i++) {
		const struct neighbour *other = changed->pdata[i];
		double dx = other->site.x - self->site.x;
		double dy = other->site.y - self->site.y;
		if (other == self || other->site.index == self->target ||
		    (may_lead_to(self, other) && dx * dx + dy * dy <= reach * reach))
			return true;
	}
	return false;
}

static GArray *gather_sites(const struct scene *scene, bool with_generators, bool arranged)
{
	GArray *sites = g_array_sized_new(false, false, sizeof(struct site), scene->tangibles->len);
	g_array_set_size(sites, scene->tangibles->len);
	guint count = 0;
	for (size_t i = 0; i < scene->neighbours->len; i++) {
		const struct neighbour *each = neighbour_at(scene, i);
		if (with_generators ? is_sounding(each->role) : each->role == ROLE_EFFECT)
			g_array_index(sites, struct site, count++) = each->site;
	}
	if (arranged)
		nearest_arrange((void *)sites->data, count);
	return g_array_set_size(sites, count);
}

static void seek(const struct scene *scene, struct neighbour *self, struct candidates *candidates)
{
	bool controls = self->role == ROLE_CONTROLLER;
	self->target = NOWHERE;
	self->distance = 0;
	if (!controls && !is_sounding(self->role))
		return;
	GArray **sites = controls ? &candidates->sounding : &candidates->effects;
	if (!*sites)
		*sites = gather_sites(scene, controls, candidates->arranged);
	double limit = controls ? INFINITY : self->site.radius;
	struct nearest_query query = {self->site.x, self->site.y, .below_radius = limit,
				      .distance = limit};
	if (candidates->arranged)
		nearest_find((void *)(*sites)->data, (*sites)->len, &query);
	else
		nearest_scan((void *)(*sites)->data, (*sites)->len, &query);
	self->distance = query.distance;
	if (query.index != NO_SITE)
		self->target = query.index;
	else if (!controls)
		self->target = CENTRE;
}

void proximity_update(struct scene *scene)
{
	guint count = scene->tangibles->len;
	bool anew = !scene->neighbours || scene->neighbours->len != count;
	if (!scene->neighbours)
		scene->neighbours = g_array_new(false, true, sizeof(struct neighbour));
	g_array_set_size(scene->neighbours, count);
	g_autoptr(GPtrArray) changed = g_ptr_array_new();
	for (guint i = 0; i < count; i++) {
		if (take_note(neighbour_at(scene, i), scene_at(scene, i), (int)i))
			g_ptr_array_add(changed, neighbour_at(scene, i));
	}
	g_autoptr(GPtrArray) seekers = g_ptr_array_new();
	for (guint i = 0; i < count; i++) {
		if (anew || changed->len > FEW || is_affected(neighbour_at(scene, i), changed))
			g_ptr_array_add(seekers, neighbour_at(scene, i));
	}
	struct candidates candidates = {.arranged = seekers->len > FEW};
	for (guint i = 0; i < seekers->len; i++)
		seek(scene, seekers->pdata[i], &candidates);
	g_clear_pointer(&candidates.effects, g_array_unref);
	g_clear_pointer(&candidates.sounding, g_array_unref);
}

int proximity_target(const struct scene *scene, size_t index)
{
	return neighbour_at(scene, index)->target;
}
