#include "loader/bank/region.h"

#include <math.h>

#include "model/error.h"

#define TOP (BANK_CURVE_POINTS - 1)
#define MAX_MODULATORS (1 << 22)
#define MAX_CURVES 32768

struct bank_region region_default(void)
{
	struct bank_region region = {
		.end = TO_THE_END,
		.loop_end = TO_THE_END,
		.off_seconds = CHOKE_SECONDS,
		.high_key = BANK_KEYS - 1,
		.high_velocity = 127,
		.turns = 1,
		.poles = 2,
		.slopes = {SLOPE_EXPONENTIAL, SLOPE_LINEAR, SLOPE_LINEAR},
		.values = {.amplitude = 1, .width = 1},
	};
	region.values.envelopes[0].sustain = 1;
	return region;
}

struct draft_region region_begin(struct draft *draft, const struct sound *sound)
{
	struct draft_region region = {region_default(), sound, "", ""};
	region.region.conditions.first = draft->tables[BANK_CONDITIONS]->len;
	region.region.modulators.first = draft->tables[BANK_MODULATORS]->len;
	return region;
}

bool region_finish(struct draft *draft, struct draft_region *region, GError **error)
{
	struct bank_region *made = &region->region;
	made->conditions.count = draft->tables[BANK_CONDITIONS]->len - made->conditions.first;
	made->modulators.count = draft->tables[BANK_MODULATORS]->len - made->modulators.first;
	if (draft->regions->len == BANK_MAX_REGIONS ||
	    draft->tables[BANK_MODULATORS]->len > MAX_MODULATORS ||
	    draft->tables[BANK_CURVES]->len > MAX_CURVES)
		return fail(error, "it is too large: a program may have %d regions",
			    BANK_MAX_REGIONS);
	made->high_key = MIN(made->high_key, BANK_KEYS - 1);
	if (region->sound && made->low_key <= made->high_key &&
	    made->low_velocity <= made->high_velocity)
		g_array_append_val(draft->regions, *region);
	return true;
}

void region_require(struct draft *draft, uint32_t source, float low, float high)
{
	draft_append(draft, BANK_CONDITIONS, &(struct bank_condition){source, low, high});
}

void region_modulate(struct draft *draft, struct bank_modulator modulator)
{
	if (modulator.amount != 0 || modulator.operation == OPERATION_MULTIPLY)
		draft_append(draft, BANK_MODULATORS, &modulator);
}

void region_add(struct draft *draft, uint16_t target, int source, uint16_t curve, double amount)
{
	region_modulate(draft,
			(struct bank_modulator){(uint16_t)source, curve, SOURCE_ONE, CURVE_RAW,
						target, OPERATION_ADD, (float)amount});
}

void region_scale(struct draft *draft, int source, uint16_t curve)
{
	region_modulate(draft,
			(struct bank_modulator){(uint16_t)source, curve, SOURCE_ONE, CURVE_RAW,
						BANK_TARGET(amplitude), OPERATION_MULTIPLY, 1});
}

void region_track_key(struct draft *draft, struct draft_region *region, uint16_t target,
		      double centre, double amount)
{
	*bank_value(&region->region.values, target) -= (float)(centre * amount);
	region_add(draft, target, SOURCE_KEY, CURVE_RAW, amount);
}

void region_take_turn(struct draft *draft, struct bank_region *region, int turn, int turns)
{
	if (turns <= 1)
		return;
	void *keys = GUINT_TO_POINTER((guint)region->trigger << 16 | (guint)region->low_key << 8 |
				      region->high_key);
	if (!g_hash_table_contains(draft->counters, keys))
		g_hash_table_insert(draft->counters, keys,
				    GUINT_TO_POINTER(g_hash_table_size(draft->counters)));
	region->counter = (uint8_t)(GPOINTER_TO_UINT(g_hash_table_lookup(draft->counters, keys)) %
				    BANK_COUNTERS);
	region->turns = (uint8_t)MIN(turns, UINT8_MAX);
	region->turn = (uint8_t)MIN(turn, UINT8_MAX);
}

void region_take_chance(struct draft *draft, int share, int count)
{
	if (count > 1)
		region_require(draft, SOURCE_DICE, (float)share / (float)count,
			       nextafterf((float)(share + 1) / (float)count, 0));
}

void region_add_channel_controls(struct draft *draft)
{
	region_scale(draft, MIDI_CC_VOLUME, curve_of_power(draft, 2, TOP * TOP / 1e4));
	region_scale(draft, MIDI_CC_EXPRESSION, curve_of_power(draft, 2, 1));
	region_add(draft, BANK_TARGET(pan), MIDI_CC_PAN, curve_of_wheel(draft, -1, 1), 1);
}

uint16_t curve_of_points(struct draft *draft, const struct bank_curve *curve)
{
	g_autoptr(GBytes) key = g_bytes_new(curve, sizeof(*curve));
	guint index = GPOINTER_TO_UINT(g_hash_table_lookup(draft->curves, key));
	if (index == CURVE_RAW) {
		index = draft_append(draft, BANK_CURVES, curve);
		g_hash_table_insert(draft->curves, g_steal_pointer(&key), GUINT_TO_POINTER(index));
	}
	return (uint16_t)index;
}

uint16_t curve_of_power(struct draft *draft, double exponent, double top)
{
	struct bank_curve curve;
	for (int i = 0; i <= TOP; i++) {
		double share = (double)i / TOP;
		curve.points[i] = (float)(top * (exponent == 1   ? share
						 : exponent == 2 ? share * share
								 : pow(share, exponent)));
	}
	return curve_of_points(draft, &curve);
}

uint16_t curve_of_wheel(struct draft *draft, double low, double high)
{
	struct bank_curve curve;
	for (int i = 0; i <= TOP; i++)
		curve.points[i] = (float)(i < 64 ? low * (64 - i) / 64 : high * (i - 64) / 63);
	return curve_of_points(draft, &curve);
}

uint16_t curve_of_crossfade(struct draft *draft, int from, int to, bool rising, bool equal_power)
{
	struct bank_curve curve;
	for (int i = 0; i <= TOP; i++) {
		double length = MAX(to - from, 1);
		double share = rising ? 1 - (to - i) / length : 1 - (i - from) / length;
		share = CLAMP(share, 0, 1);
		curve.points[i] = (float)(equal_power ? sqrt(share) : share);
	}
	return curve_of_points(draft, &curve);
}
