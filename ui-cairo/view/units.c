#include "ui-cairo/view/units.h"

#include <math.h>
#include <string.h>

#include "model/mapping.h"

#define HIGHEST_NAMED_NOTE 96

struct words units_words(const char *format, ...)
{
	struct words words;
	va_list args;
	va_start(args, format);
	g_vsnprintf(words.text, sizeof(words.text), format, args);
	va_end(args);
	return words;
}

const char *units_pitch_class(int semitones)
{
	static const char *const names[SCALE_NOTES] = {"C",  "C♯", "D",  "E♭", "E",  "F",
						       "F♯", "G",  "A♭", "A",  "B♭", "B"};
	return names[(semitones % SCALE_NOTES + SCALE_NOTES) % SCALE_NOTES];
}

static const char *sign_of(double value)
{
	if (value == 0)
		return "";
	return value < 0 ? "−" : "+";
}

static struct words signed_amount(double value, const char *unit)
{
	double rounded = round(value * 10) / 10;
	return units_words("%s%g %s", sign_of(rounded), fabs(rounded), unit);
}

static struct words note(double midi_note)
{
	double hz = mapping_note_hz(midi_note);
	struct words frequency =
		hz < 999.5 ? units_words("%.0f Hz", hz) : units_words("%.1f kHz", hz / 1000);
	int nearest = (int)lround(midi_note);
	if (nearest > HIGHEST_NAMED_NOTE)
		return frequency;
	return units_words("%s%d · %s", units_pitch_class(nearest), nearest / SCALE_NOTES - 1,
			   frequency.text);
}

struct words units_milliseconds(double ms)
{
	if (ms >= 999.5)
		return units_words("%.1f s", ms / 1000);
	return units_words("%g ms", ms < 10 ? round(ms * 10) / 10 : round(ms));
}

struct words units_thirty_seconds(double count)
{
	for (int denominator = 1; denominator <= 256; denominator *= 2) {
		double numerator = count * denominator / 32;
		if (numerator < 0.5 || fabs(numerator - round(numerator)) > 1e-3)
			continue;
		if (denominator == 1)
			return units_words("%.0f %s", numerator, numerator > 1.5 ? "bars" : "bar");
		if (numerator < 16)
			return units_words("%.0f/%d", numerator, denominator);
	}
	return units_words("%.3g beats", count / 8);
}

static struct words delay(double knob)
{
	double beats = mapping_delay_beats(knob);
	return beats > 0 ? units_thirty_seconds(8 * beats)
			 : units_milliseconds(1000 * mapping_delay_seconds(knob, 60));
}

static struct words capitalised(const char *name)
{
	struct words words = units_words("%s", name);
	words.text[0] = g_ascii_toupper(words.text[0]);
	return words;
}

static struct words choice(const struct param_spec *param, double value)
{
	long index = lround(value);
	if (param->choices && index >= 0 && index < (long)g_strv_length((char **)param->choices))
		return capitalised(param->choices[index]);
	return units_words("%ld", index + 1);
}

struct words units_value(const struct param_spec *param, double value)
{
	switch (param->unit) {
	case UNIT_RATIO:
		return units_words("%.0f%%", 100 * value);
	case UNIT_GAIN:
		return value > 0 ? signed_amount(20 * log10(value), "dB") : units_words("Off");
	case UNIT_PERCENT:
		return units_words("%.0f%%", value);
	case UNIT_FACTOR:
		return units_words("× %.3g", value);
	case UNIT_MIDI_NOTE:
		return note(value);
	case UNIT_SEMITONES:
		return signed_amount(value, "st");
	case UNIT_TENTHS:
		return signed_amount(round(10 * value), "ct");
	case UNIT_DELAY_KNOB:
		return delay(value);
	case UNIT_THIRTY_SECONDS:
		return units_thirty_seconds(value);
	case UNIT_STEPS:
		return signed_amount(value, fabs(value) == 1 ? "step" : "steps");
	case UNIT_BPM:
		return units_words("%g BPM", round(10 * value) / 10);
	case UNIT_HERTZ:
		return units_words("%.3g Hz", value);
	case UNIT_SECONDS:
		return units_milliseconds(1000 * value);
	case UNIT_MILLISECONDS:
		return units_milliseconds(value);
	case UNIT_INDEX:
		return choice(param, value);
	case UNIT_SWITCH:
		return units_words("%s", value >= 0.5 ? "On" : "Off");
	default:
		return units_words("%.4g", value);
	}
}

struct words units_param(const struct tangible *tangible, int index)
{
	const struct param_spec *param = &tangible_spec(tangible)->params[index];
	double value = tangible->params[index];
	if (tangible->type == TYPE_DELAY && tangible->subtype == DELAY_REVERB &&
	    index == DELAY_DELAY)
		return units_words("%.0f%% size", 100 * value);
	return units_value(param,
			   param->curve == CURVE_CYCLIC ? tangible_current_part(tangible) : value);
}

struct words units_subtype(const struct type_spec *spec, int subtype)
{
	static const char *const spelled_out[][2] = {
		{"lowpass", "Low-pass"},     {"bandpass", "Band-pass"}, {"hipass", "High-pass"},
		{"pingpong", "Ping-pong"},   {"ringmod", "Ring mod"},   {"oneshot", "One-shot"},
		{"pitchlock", "Pitch lock"}, {"feedback", "Echo"},
	};
	if (spec->subtype_count == 1)
		return units_words("%s", spec->name);
	const char *name = spec->subtypes[subtype].name;
	for (size_t i = 0; i < G_N_ELEMENTS(spelled_out); i++) {
		if (strcmp(name, spelled_out[i][0]) == 0)
			return units_words("%s", spelled_out[i][1]);
	}
	return capitalised(name);
}

const char *units_base_name(const char *path)
{
	const char *base = path + strlen(path);
	while (base > path && base[-1] != '/' && base[-1] != '\\')
		base--;
	return base;
}
