#include "model/mapping.h"

#include <math.h>

#define FREE_DELAY_KNOB 0.3
#define SHORTEST_DELAY_SECONDS 0.001
#define LONGEST_FREE_DELAY_SECONDS 0.060

double mapping_note_hz(double midi_note)
{
	return 440 * exp2((midi_note - 69) / 12);
}

double mapping_volume_gain(double percent)
{
	return percent / 100;
}

/* From a flat Butterworth response to a peak of 24 dB. */
double mapping_filter_q(double knob)
{
	return M_SQRT1_2 * exp2(4.5 * knob);
}

double mapping_glide_seconds(double sweep)
{
	return sweep * sweep;
}

double mapping_sub_semitones(double offset, double detune)
{
	return offset + detune / 10;
}

/* Each tenth includes its upper end, so that 0.3 is 60 ms and 0.7 is three sixteenths. */
double mapping_delay_beats(double knob)
{
	static const double beats[] = {0, 0.125, 0.25, 0.5, 0.75, 1, 2, 4};
	int tenth = (int)ceil((knob - FREE_DELAY_KNOB) * 10 - 1e-5);
	return beats[CLAMP(tenth, 0, (int)G_N_ELEMENTS(beats) - 1)];
}

double mapping_delay_seconds(double knob, double bpm)
{
	double beats = mapping_delay_beats(knob);
	if (beats > 0)
		return beats * 60 / bpm;
	return SHORTEST_DELAY_SECONDS *
	       pow(LONGEST_FREE_DELAY_SECONDS / SHORTEST_DELAY_SECONDS, knob / FREE_DELAY_KNOB);
}

double mapping_step_beats(double speed)
{
	return exp2(speed) / 8;
}

/* Files hold six digits, so 0.166667 must come out as exactly two semitones. */
double mapping_step_semitones(double step_frequency)
{
	return round(step_frequency * 12000) / 1000;
}

/* Within each eighth note the second sixteenth comes late: at full swing, by half its length. */
double mapping_swing(double beat, double swing)
{
	double eighths = 2 * beat;
	double within = eighths - floor(eighths);
	return beat + swing * fmin(within, 1 - within) / 4;
}

scale_mask mapping_scale(const struct tangible *tonalizer)
{
	if (!tonalizer)
		return 0;
	const struct tone *tone = &tonalizer->tones[tangible_current_part(tonalizer)];
	int key = (int)lround(tone->key) + SCALE_NOTES;
	unsigned scale = 0;
	for (int degree = 0; degree < SCALE_NOTES; degree++)
		scale |= (tone->scale[degree] >= 0.5 ? 1U : 0U) << (key + degree) % SCALE_NOTES;
	return (scale_mask)scale;
}

/* The nearest allowed note; of two equally near, the lower. */
double mapping_snap(scale_mask scale, double midi_note)
{
	if (!scale)
		return midi_note;
	int first = (int)floor(midi_note) - SCALE_NOTES / 2;
	double best = INFINITY;
	for (int note = first; note <= first + SCALE_NOTES + 1; note++) {
		int pitch_class = (note % SCALE_NOTES + SCALE_NOTES) % SCALE_NOTES;
		if ((scale >> pitch_class & 1) && fabs(note - midi_note) < fabs(best - midi_note))
			best = note;
	}
	return best;
}
