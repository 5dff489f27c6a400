/* What the values in a patch mean. No Reactable source states most of these mappings: they are our
 * reading, and they all stand here. Every function is pure and real-time safe. */
#pragma once

#include <stdint.h>

#include "model/tangible.h"

/* The notes that a Tonalizer allows, as a bit for each pitch class from C; 0 allows any pitch. */
typedef uint16_t scale_mask;

double mapping_note_hz(double midi_note);
double mapping_volume_gain(double percent);
double mapping_filter_q(double knob);
double mapping_glide_seconds(double sweep);
double mapping_sub_semitones(double offset, double detune);

/* The Delay's knob: free time up to 0.3, then note values. In beats it is 0 for a free time. */
double mapping_delay_beats(double knob);
double mapping_delay_seconds(double knob, double bpm);

/* A room: the Delay's reverb from its `delay` and `fb`, and the master's from its two knobs. */
struct room {
	double size;
	double decay_seconds;
	double wet;
};

struct room mapping_delay_room(double delay, double fb);
struct room mapping_master_room(double reverb_input, double reverb_level);

/* A compressor from one knob; at 0 it changes nothing. */
struct compression {
	double threshold_db;
	double ratio;
	double attack_seconds;
	double release_seconds;
	double makeup_db;
};

struct compression mapping_compression(double amount);

/* The Oscillator's drive, against its own level, and how much of the driven sound is heard. */
double mapping_bite_db(double bite);
double mapping_bite_mix(double bite);

double mapping_distortion_db(double effect);
double mapping_resample_hz(double effect);
double mapping_ring_note(double effect);

/* A delay that a sine sweeps from `shortest_seconds` to that plus `span_seconds`. */
struct sweep {
	double hz;
	double shortest_seconds;
	double span_seconds;
	double feedback;
};

struct sweep mapping_flanger(double effect, double depth, double min, double fb);
struct sweep mapping_chorus(double effect);

/* What controllers and envelopes do to effects. `swing` is -1..1, `dip` -1..0 and `envelope` 0..1.
 */
double mapping_moved_knob(double knob, double swing);
double mapping_moved_cutoff(double midi_note, double swing, double envelope);
double mapping_moved_delay_seconds(double seconds, double dip);

double mapping_lfo_beats(double freq);

/* The Accelerometer is a weight on a spring. A push of 1 deflects it fully; `gravity` is the size
 * of the sensor's readings at rest. */
double mapping_spring_hz(double freq, double freq_mult);
double mapping_sensor_push(const float acceleration[3], double gravity);
double mapping_motion_push(double dx, double dy);

/* The speed of a oneshot that a note plays. */
double mapping_oneshot_speed(double key, bool relative);

/* Whether a Volume's compressor and reverb are switched on. */
bool mapping_compressor_on(const struct tangible *volume);
bool mapping_reverb_on(const struct tangible *volume);

/* The note that a random Sequencer plays at a `height` of 0..1, in semitones from its target's. */
double mapping_random_semitones(double height, scale_mask scale);

double mapping_step_beats(double speed);
double mapping_step_semitones(double step_frequency);

/* The beat at which a step that is written at `beat` is played. */
double mapping_swing(double beat, double swing);

/* `tonalizer` may be NULL. */
scale_mask mapping_scale(const struct tangible *tonalizer);
double mapping_snap(scale_mask scale, double midi_note);
