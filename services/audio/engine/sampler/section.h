/* A second-order filter section: the state-variable filter, with its outputs mixed. Every filter
 * type and equaliser band is one or more of these, so one kernel runs them all. */
#pragma once

#include "audio/engine/dsp/svf.h"
#include "shm/bank.h"

struct section {
	struct svf svf;
	float from_input;
	float from_band;
	float from_low;
};

#define SECTION_THROUGH ((struct section){.from_input = 1})

/* Frequencies are shares of the rate. All are real-time safe. */
struct section section_filter(enum bank_filter type, float cutoff, float q);
struct section section_one_pole(enum bank_filter type, float cutoff);
struct section section_bell(float centre, float q, float gain_db);
struct section section_shelf(bool high, float corner, float q, float gain_db);
