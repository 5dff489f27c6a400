/* Builds a draft's regions, one at a time: begin, add conditions and modulators, finish. */
#pragma once

#include "loader/bank/draft.h"

/* For every key and velocity, it plays a whole sample as it is. */
struct bank_region region_default(void);

struct draft_region region_begin(struct draft *draft, const struct sound *sound);

/* Fails at the limit of regions. One that no note could start is dropped. */
bool region_finish(struct draft *draft, struct draft_region *region, GError **error);

void region_require(struct draft *draft, uint32_t source, float low, float high);
void region_modulate(struct draft *draft, struct bank_modulator modulator);

/* Shorthands: target += amount * curve(source), and amplitude *= curve(source). */
void region_add(struct draft *draft, uint16_t target, int source, uint16_t curve, double amount);
void region_scale(struct draft *draft, int source, uint16_t curve);

/* Adds `amount` to the target for each key above `centre`. */
void region_track_key(struct draft *draft, struct draft_region *region, uint16_t target,
		      double centre, double amount);

/* Takes one of `turns` turns among the regions of the same keys. */
void region_take_turn(struct draft *draft, struct bank_region *region, int turn, int turns);

/* Plays for one of `count` equal shares of the notes, by chance. */
void region_take_chance(struct draft *draft, int share, int count);

/* Volume, expression and pan as General MIDI has them, changing nothing until they are moved. They
 * are these many modulators. */
#define CHANNEL_CONTROLS 3
void region_add_channel_controls(struct draft *draft);

/* Curves are stored once each. */
uint16_t curve_of_points(struct draft *draft, const struct bank_curve *curve);

/* From 0 to `top`, as the source to the power of `exponent`. */
uint16_t curve_of_power(struct draft *draft, double exponent, double top);

/* Straight from `low` at 0, through 0 at 64, to `high` at 127. */
uint16_t curve_of_wheel(struct draft *draft, double low, double high);

/* Rises from 0 to 1 between `from` and `to`, or falls. */
uint16_t curve_of_crossfade(struct draft *draft, int from, int to, bool rising, bool equal_power);
