/* The dock: the four corners between the table's rim and the square around it, one for each
 * family. It never covers the table, fits a picture of any shape, and a tracker's fingers reach
 * it. */
#pragma once

#include "model/scene.h"
#include "ui-cairo/view/point.h"

#define DOCK_CORNERS 4
#define DOCK_CORNER_SPOTS 12
#define DOCK_ITEM_RADIUS 0.041
#define DOCK_TRAY_RADIUS 1.085
#define DOCK_TRAY_HALF_ANGLE 0.3

enum spot_kind {
	SPOT_OBJECT,
	SPOT_MORE, /* turns to the corner's next page */
	SPOT_NEW, /* offers the family's types; while an object is carried it is the bin */
	SPOT_UNDO,
	SPOT_REDO,
	SPOT_SAVE,
	SPOT_HELP,
	SPOT_RECORD,
};

struct spot {
	enum spot_kind kind;
	int corner;
	struct point centre;
	int32_t id; /* of a SPOT_OBJECT */
};

struct dock {
	unsigned pages[DOCK_CORNERS]; /* how often each has been turned */
	struct spot spots[DOCK_CORNERS * DOCK_CORNER_SPOTS + 1];
	int spot_count;
};

/* A kiosk's dock has no button that saves or records. */
void dock_arrange(struct dock *dock, const struct scene *scene, bool kiosk);

/* NULL where there is none. */
const struct spot *dock_spot_at(const struct dock *dock, struct point point);

int dock_corner_of(enum role role);
double dock_corner_angle(int corner);
const char *dock_corner_name(int corner);
