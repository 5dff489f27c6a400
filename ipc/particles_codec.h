/* What the particles and the other services tell each other: the picture that the display draws,
 * and the display's pointers. Each message is whole, so a lost one loses nothing. */
#pragma once

#include "ipc/settings.h"
#include "ipc/tracking_codec.h"
#include "model/scene.h"

#define FLASH_SECONDS 0.45
#define STREAK_SECONDS 0.025
/* A picture comes at least this often while the particles run. */
#define PICTURE_PERIOD_SECONDS 0.5
/* Pointers that are not sent again within this time count as lifted. */
#define POINTERS_LIFE_MS 1500

/* Places are in table units. */
struct spark {
	float x;
	float y;
	float streak_x; /* how far it moves in STREAK_SECONDS */
	float streak_y;
};

struct flash {
	float x;
	float y;
	float energy; /* 0..1 */
	float age_seconds;
};

struct particles_picture {
	GArray *sparks; /* of struct spark, one for each particle */
	GArray *flashes; /* of struct flash, oldest first */
};

void particles_picture_init(struct particles_picture *picture);
void particles_picture_finish(struct particles_picture *picture);
void particles_picture_pack(struct pack *pack, const struct particles_picture *picture);

/* Replaces the contents of an initialised picture. Every value is within -1..1. */
void particles_picture_unpack(struct particles_picture *picture, const msgpack_object *map);

/* Whether the particles should run. `scene` may be NULL. */
bool particles_are_needed(const struct settings *settings, const struct scene *scene);

/* Adds "needs" to a service's status if so. */
void particles_pack_need(struct pack *status, const struct settings *settings,
			 const struct scene *scene);
