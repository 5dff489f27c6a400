#include "model/mapping.h"

#include <math.h>

#define FREE_DELAY_KNOB 0.3
#define SHORTEST_DELAY_SECONDS 0.001
#define LONGEST_FREE_DELAY_SECONDS 0.060
#define HIGHEST_CUTOFF_NOTE 135
#define ONESHOT_ROOT_KEY 60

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

static double between(double low, double high, double knob)
{
	return low * pow(high / low, knob);
}

struct room mapping_delay_room(double delay, double fb)
{
	double length = fb < 1 ? 0.3 + fb / (1 - fb) : INFINITY;
	return (struct room){delay, (0.4 + 2.2 * delay) * length, 0.7 * sqrt(fb)};
}

struct room mapping_master_room(double reverb_input, double reverb_level)
{
	return (struct room){0.4 + 0.6 * reverb_input, between(1.5, 8, reverb_input),
			     0.7 * reverb_level};
}

/* The make-up leaves a peak of -12 dB about where it was. */
struct compression mapping_compression(double amount)
{
	double threshold_db = -12 - 24 * amount;
	double ratio = 1 + 7 * amount;
	return (struct compression){threshold_db, ratio, 0.004, 0.12,
				    (-12 - threshold_db) * (1 - 1 / ratio)};
}

double mapping_bite_db(double bite)
{
	return 24 * bite;
}

double mapping_bite_mix(double bite)
{
	return fmin(5 * bite, 1);
}

double mapping_distortion_db(double effect)
{
	return 40 * effect;
}

double mapping_resample_hz(double effect)
{
	return between(32000, 500, effect);
}

double mapping_ring_note(double effect)
{
	return 24 + 84 * effect;
}

struct sweep mapping_flanger(double effect, double depth, double min, double fb)
{
	return (struct sweep){between(0.05, 8, effect), between(0.0005, 0.005, min), 0.006 * depth,
			      0.9 * fb};
}

struct sweep mapping_chorus(double effect)
{
	return (struct sweep){0.7, 0.011, 0.0005 + 0.0075 * effect, 0};
}

double mapping_moved_knob(double knob, double swing)
{
	return CLAMP(knob + 0.5 * swing, 0, 1);
}

double mapping_moved_cutoff(double midi_note, double swing, double envelope)
{
	return CLAMP(midi_note + 30 * swing + 36 * envelope, 0, HIGHEST_CUTOFF_NOTE);
}

/* Halving a long delay would bend its echoes by octaves. */
double mapping_moved_delay_seconds(double seconds, double dip)
{
	return seconds + fmax(dip, -1) * fmin(0.5 * seconds, 0.02);
}

double mapping_lfo_beats(double freq)
{
	return freq / 8;
}

double mapping_spring_hz(double freq, double freq_mult)
{
	return CLAMP(freq * freq_mult, 0.25, 48);
}

/* Tilting pushes, and so does shaking along any axis. */
double mapping_sensor_push(const float acceleration[3], double gravity)
{
	double size = hypotf(hypotf(acceleration[0], acceleration[1]), acceleration[2]);
	return (acceleration[0] + 0.5 * acceleration[1] + fmax(size, 1) - gravity) / gravity;
}

/* Right and up are positive. A move of a tenth of the radius is a full push. */
double mapping_motion_push(double dx, double dy)
{
	return copysign(10 * hypot(dx, dy), dx - dy);
}

double mapping_oneshot_speed(double key, bool relative)
{
	return exp2((key - (relative ? 0 : ONESHOT_ROOT_KEY)) / 12);
}

bool mapping_compressor_on(const struct tangible *volume)
{
	return volume->subtype == VOLUME_COMPRESSOR || volume->params[VOLUME_COMPRESSION_ON] >= 0.5;
}

bool mapping_reverb_on(const struct tangible *volume)
{
	return volume->subtype == VOLUME_REVERB || volume->params[VOLUME_REVERB_ON] >= 0.5;
}

/* With a scale the target snaps the note into it; without one, the notes are a minor pentatonic. */
double mapping_random_semitones(double height, scale_mask scale)
{
	static const scale_mask minor_pentatonic = 1 << 0 | 1 << 3 | 1 << 5 | 1 << 7 | 1 << 10;
	return mapping_snap(scale ? 0 : minor_pentatonic, round(-5 + 17 * height));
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
