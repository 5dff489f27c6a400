/* What handling an object does to the scene, whether a tracker, a finger or a message moves it. */
#pragma once

#include "model/scene.h"

/* Puts it down at a new place. Its angle changes without changing any value. */
void handle_put_down(struct scene *scene, struct tangible *tangible, double x, double y,
		     double angle);

/* Slides an object that is on the table. Touching another toggles a hardlink between them. */
void handle_slide(struct scene *scene, struct tangible *tangible, double x, double y);

struct slide {
	struct tangible *tangible;
	double x;
	double y;
};

/* Slides several at one moment, so that none touches the place that another is leaving. */
void handle_slide_together(struct scene *scene, const struct slide *slides, size_t count);

/* Turns it clockwise, which changes its subtype's rotation parameter. */
void handle_turn(struct scene *scene, struct tangible *tangible, double degrees);

/* Turns it the short way to `angle`. */
void handle_turn_to(struct scene *scene, struct tangible *tangible, double angle);

/* Turns it as far as the real object has turned, whatever a finger has done to it meanwhile. */
void handle_turn_by_tracker(struct scene *scene, struct tangible *tangible, double angle);

void handle_dock(struct scene *scene, struct tangible *tangible);

/* Makes or breaks a hardlink, or explains why it cannot be made. */
bool handle_link(struct scene *scene, struct tangible *from, int32_t to, bool linked,
		 GError **error);
