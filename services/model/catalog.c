#include "model/catalog.h"

#include <math.h>

#include "model/catalog_entry.h"

static const struct type_spec *const types[TYPE_COUNT] = {
	[TYPE_UNKNOWN] = &unknown_type,
	[TYPE_OUTPUT] = &output_type,
	[TYPE_OSCILLATOR] = &oscillator_type,
	[TYPE_SAMPLEPLAY] = &sampleplay_type,
	[TYPE_LOOP] = &loop_type,
	[TYPE_INPUT] = &input_type,
	[TYPE_FILTER] = &filter_type,
	[TYPE_DELAY] = &delay_type,
	[TYPE_MODULATOR] = &modulator_type,
	[TYPE_WAVESHAPER] = &waveshaper_type,
	[TYPE_SEQUENCER] = &sequencer_type,
	[TYPE_LFO] = &lfo_type,
	[TYPE_ACCELEROMETER] = &accelerometer_type,
	[TYPE_TONALIZER] = &tonalizer_type,
	[TYPE_TEMPO] = &tempo_type,
	[TYPE_VOLUME] = &volume_type,
	[TYPE_CASCADE] = &cascade_type,
};

const struct type_spec *catalog_type(enum tangible_type type)
{
	return types[type];
}

static bool spells(const char *text, const char *name)
{
	if (!name)
		return false;
	for (; *text; text++) {
		if (g_ascii_isspace(*text) || *text == '-' || *text == '_')
			continue;
		if (g_ascii_tolower(*text) != g_ascii_tolower(*name))
			return false;
		name++;
	}
	return !*name;
}

enum tangible_type catalog_find_type(const char *name)
{
	for (int type = TYPE_OUTPUT; type < TYPE_COUNT; type++) {
		if (spells(name, types[type]->name))
			return (enum tangible_type)type;
	}
	return TYPE_UNKNOWN;
}

int catalog_find_subtype(const struct type_spec *spec, const char *name)
{
	for (int i = 0; i < spec->subtype_count; i++) {
		if (spells(name, spec->subtypes[i].name) || spells(name, spec->subtypes[i].alias))
			return i;
	}
	return -1;
}

int catalog_find_param(const struct type_spec *spec, const char *name)
{
	for (int i = 0; i < spec->param_count; i++) {
		if (g_ascii_strcasecmp(name, spec->params[i].name) == 0)
			return i;
	}
	return -1;
}

bool param_acts_in(const struct param_spec *param, int subtype)
{
	return !param->editor_state && (!param->subtypes || (param->subtypes & ONLY(subtype)));
}

double param_to_travel(const struct param_spec *param, double value)
{
	if (param->curve == CURVE_EXPONENTIAL)
		return log(value / param->min) / log(param->max / param->min);
	return (value - param->min) / (param->max - param->min);
}

double param_from_travel(const struct param_spec *param, double travel)
{
	double value = param->min + travel * (param->max - param->min);
	if (param->curve == CURVE_EXPONENTIAL)
		value = param->min * pow(param->max / param->min, travel);
	else if (param->curve != CURVE_LINEAR)
		value = round(value);
	return CLAMP(value, param->min, param->max);
}
