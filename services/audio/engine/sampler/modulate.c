#include "audio/engine/sampler/modulate.h"

#include <math.h>

#include "audio/engine/dsp/random.h"

static float chance(uint32_t serial, uint32_t salt)
{
	return (float)(random_hash(random_hash(serial) + salt) >> 8) / (1 << 24);
}

static float read_source(uint32_t source, const struct controllers *controllers,
			 const struct stroke *stroke, uint32_t salt)
{
	switch (source) {
	case SOURCE_KEY:
		return (float)stroke->key;
	case SOURCE_VELOCITY:
		return stroke->velocity;
	case SOURCE_KEY_PRESSURE:
		return controllers->key_pressures[stroke->key];
	case SOURCE_CHANNEL:
		return stroke->channel;
	case SOURCE_HELD_SECONDS:
		return stroke->held_seconds;
	case SOURCE_DICE:
		return chance(stroke->serial, 0);
	case SOURCE_NOISE:
		return chance(stroke->serial, salt + 1);
	default:
		return controllers->sources[source];
	}
}

bool conditions_hold(const struct bank *bank, const struct bank_region *region,
		     const struct controllers *controllers, const struct stroke *stroke)
{
	for (uint32_t i = 0; i < region->conditions.count; i++) {
		const struct bank_condition *condition =
			&bank->conditions[region->conditions.first + i];
		float value = read_source(condition->source, controllers, stroke, 0);
		if (condition->source < SOURCE_BEND)
			value = roundf(value);
		if (value < condition->low || value > condition->high)
			return false;
	}
	return true;
}

static float follow_curve(const struct bank *bank, uint16_t curve, float value)
{
	if (curve == CURVE_RAW)
		return value;
	const float *points = bank->curves[curve].points;
	float place = fminf(fmaxf(value, 0), BANK_CURVE_POINTS - 1);
	int below = MIN((int)place, BANK_CURVE_POINTS - 2);
	return points[below] + (points[below + 1] - points[below]) * (place - (float)below);
}

void modulate(const struct bank *bank, const struct bank_region *region,
	      const struct controllers *controllers, const struct stroke *stroke,
	      struct bank_values *values)
{
	*values = region->values;
	for (uint32_t i = 0; i < region->modulators.count; i++) {
		const struct bank_modulator *modulator =
			&bank->modulators[region->modulators.first + i];
		float source = read_source(modulator->source, controllers, stroke, i);
		float via = read_source(modulator->via, controllers, stroke, i);
		if (modulator->source == SOURCE_KEY)
			source += (float)region->key_shift;
		float change = modulator->amount * follow_curve(bank, modulator->curve, source) *
			       follow_curve(bank, modulator->via_curve, via);
		float *value = bank_value(values, modulator->target);
		if (modulator->operation == OPERATION_ADD)
			*value += change;
		else if (modulator->operation == OPERATION_MULTIPLY)
			*value *= change;
		else
			*value *= exp2f(change / 1200);
	}
}
