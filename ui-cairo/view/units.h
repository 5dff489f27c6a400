/* Values as a musician reads them. */
#pragma once

#include "model/tangible.h"

struct words {
	char text[64];
};

struct words units_words(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* "A3 · 220 Hz", "−6.0 dB", "3/16": one of the tangible's parameters. */
struct words units_param(const struct tangible *tangible, int index);
struct words units_value(const struct param_spec *param, double value);
struct words units_milliseconds(double ms);
struct words units_thirty_seconds(double count);

/* "C♯", for any whole number of semitones from a C. */
const char *units_pitch_class(int semitones);

/* "Low-pass": a subtype's name for people; the type's name where it has only one. */
struct words units_subtype(const struct type_spec *spec, int subtype);

/* The last part of a name with either kind of slash. It points into `path`. */
const char *units_base_name(const char *path);
