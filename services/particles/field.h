/* Particles on springs in a square with four hard borders, and the hits that they make there. Pure
 * and deterministic: time passes only through field_step(). */
#pragma once

#include "ipc/particles_codec.h"
#include "model/cascade.h"
#include "particles/pushers.h"

#define FIELD_STEP_SECONDS 0.004
/* The references of the energy formula are in pixels of a field this wide. */
#define FIELD_PIXELS 400

struct field_config {
	int count;
	/* energy = speed_weight * speed / vel_ref + distance_weight * distance / dist_ref */
	double vel_ref;
	double dist_ref;
	double speed_weight;
	double distance_weight;
	/* The token bucket: its filling, and its size. */
	double hits_per_second;
	double burst;
};

struct particle {
	struct place home;
	struct place at;
	struct place velocity;
	double travelled; /* since its last hit; before its first collision, in the last step */
	bool has_collided; /* since it last rested */
	double hit_seconds;
};

struct field {
	struct field_config config;
	double params[MAX_PARAMS]; /* a Cascade's */
	struct particle *particles;
	double seconds;
	double tokens;
	bool resting; /* every particle is at home */
};

struct field_config field_config_read(const struct settings *settings);

void field_init(struct field *field, const struct field_config *config);
void field_finish(struct field *field);

/* Takes a Cascade's parameters; NULL takes the initial ones. */
void field_tune(struct field *field, const struct tangible *cascade);

/* Moves on by FIELD_STEP_SECONDS, and appends to an array of struct hit. */
void field_step(struct field *field, const struct push *pushes, size_t push_count, GArray *hits);

/* Replaces the contents of an array of struct spark. */
void field_picture(const struct field *field, GArray *sparks);
