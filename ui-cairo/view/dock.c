#include "ui-cairo/view/dock.h"

#define PITCH 0.108
#define INNER_SPOTS 7
#define OUTER_RADIUS 1.19
#define OUTER_SPOTS 4
#define TIP_RADIUS 1.295
#define TOOL_CORNER 3

static const struct {
	const char *name;
	enum role role;
	double turns;
} corners[DOCK_CORNERS] = {
	{"Sounds", ROLE_GENERATOR, 5 / 8.0},
	{"Effects", ROLE_EFFECT, 7 / 8.0},
	{"Controllers", ROLE_CONTROLLER, 3 / 8.0},
	[TOOL_CORNER] = {"Table", ROLE_GLOBAL, 1 / 8.0},
};

int dock_corner_of(enum role role)
{
	int corner = 0;
	while (corner < TOOL_CORNER && corners[corner].role != role)
		corner++;
	return corner;
}

double dock_corner_angle(int corner)
{
	return corners[corner].turns * TAU;
}

const char *dock_corner_name(int corner)
{
	return corners[corner].name;
}

/* A row is centred on its corner, and reads from left to right. */
static struct point in_row(int corner, double radius, int index, int count)
{
	double angle = dock_corner_angle(corner);
	double direction = sin(angle) < 0 ? 1 : -1;
	return point_polar(radius,
			   angle + direction * (index - (count - 1) / 2.0) * PITCH / radius);
}

static struct point in_corner(int corner, int index, int count)
{
	if (index < INNER_SPOTS)
		return in_row(corner, DOCK_TRAY_RADIUS, index, MIN(count, INNER_SPOTS));
	return in_row(corner, OUTER_RADIUS, index - INNER_SPOTS, count - INNER_SPOTS);
}

static void add(struct dock *dock, enum spot_kind kind, int corner, struct point centre, int32_t id)
{
	dock->spots[dock->spot_count++] = (struct spot){kind, corner, centre, id};
}

static void arrange_objects(struct dock *dock, const struct scene *scene, int corner)
{
	g_autoptr(GPtrArray) waiting = g_ptr_array_new();
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		struct tangible *tangible = scene_at(scene, i);
		if (tangible->docked && tangible->type != TYPE_OUTPUT &&
		    dock_corner_of(tangible_spec(tangible)->role) == corner)
			g_ptr_array_add(waiting, tangible);
	}
	int total = (int)waiting->len;
	int room = INNER_SPOTS + (corner == TOOL_CORNER ? 0 : OUTER_SPOTS);
	bool paged = total > room;
	int page_size = room - paged;
	unsigned page_count = (unsigned)MAX((total + page_size - 1) / page_size, 1);
	int first = (int)(dock->pages[corner] % page_count) * page_size;
	for (int i = 0; i < MIN(page_size, total - first); i++)
		add(dock, SPOT_OBJECT, corner, in_corner(corner, i, MIN(total, room)),
		    ((struct tangible *)waiting->pdata[first + i])->id);
	if (paged)
		add(dock, SPOT_MORE, corner, in_corner(corner, page_size, room), NO_ID);
}

void dock_arrange(struct dock *dock, const struct scene *scene, bool kiosk)
{
	static const enum spot_kind tools[OUTER_SPOTS] = {SPOT_UNDO, SPOT_REDO, SPOT_HELP,
							  SPOT_SAVE};
	dock->spot_count = 0;
	for (int corner = 0; corner < DOCK_CORNERS; corner++) {
		arrange_objects(dock, scene, corner);
		add(dock, SPOT_NEW, corner, in_row(corner, TIP_RADIUS, 0, 1), NO_ID);
	}
	if (!kiosk)
		add(dock, SPOT_RECORD, TOOL_CORNER, in_row(TOOL_CORNER, TIP_RADIUS, 1, 1), NO_ID);
	int count = OUTER_SPOTS - kiosk;
	for (int i = 0; i < count; i++)
		add(dock, tools[i], TOOL_CORNER, in_row(TOOL_CORNER, OUTER_RADIUS, i, count),
		    NO_ID);
}

const struct spot *dock_spot_at(const struct dock *dock, struct point point)
{
	for (int i = 0; i < dock->spot_count; i++) {
		if (point_distance(point, dock->spots[i].centre) < PITCH / 2)
			return &dock->spots[i];
	}
	return NULL;
}
