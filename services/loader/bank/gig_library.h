/* libgig, which is C++, as plain C data. No exception passes through here. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define GIG_DIMENSIONS 8

struct gig_file;

/* One of a dimension's zones. Kinds below 128 are MIDI controllers. */
struct gig_split {
	int kind;
	int zone;
	int zones;
	int low;
	int high;
};

struct gig_envelope {
	double start;
	double attack;
	double decay;
	double sustain;
	double release;
};

struct gig_lfo {
	double hz;
	int depth;
	int controlled_depth;
	int controller; /* as the format numbers them */
};

/* A dimension region. Its values have the format's own units. */
struct gig_zone {
	void *sample;
	const char *sample_name;
	int sample_index;
	int channel_count;
	int low_key, high_key, key_group, low_switch, high_switch;
	int split_count;
	struct gig_split splits[GIG_DIMENSIONS];
	int root_key, cents, bend_semitones, pan;
	bool tracks_pitch;
	double gain;
	float velocity_gains[128];
	uint32_t start, loop_start, loop_frames;
	int loop_type;
	struct gig_envelope amplitude, filter;
	double pitch_attack;
	int pitch_depth;
	struct gig_lfo lfos[3]; /* amplitude, cutoff, pitch */
	bool filtered, tracks_cutoff, cutoff_inverted;
	int filter_type, cutoff, cutoff_controller, resonance, cutoff_centre;
	float velocity_cutoffs[128];
	int fade_type, fade_controller, fade[4];
	bool fade_inverted;
	int release_decay;
	bool scripted;
};

struct gig_listener {
	void *data;
	void (*on_error)(void *data, const char *message);
	void (*on_instrument)(void *data, const char *name, bool drums);
	bool (*on_zone)(void *data, const struct gig_zone *zone);
};

/* Tells of each instrument. NULL after an error. */
struct gig_file *gig_open(const char *path, const struct gig_listener *listener);
void gig_close(void *file);

bool gig_list_zones(struct gig_file *file, unsigned instrument,
		    const struct gig_listener *listener);

struct gig_wave {
	uint64_t frames;
	unsigned rate;
	unsigned channel_count;
	unsigned bytes; /* of one little-endian value */
	const uint8_t *data; /* interleaved; valid until gig_unload() */
};

bool gig_load(void *sample, struct gig_wave *wave);
void gig_unload(void *sample);

#ifdef __cplusplus
}
#endif
