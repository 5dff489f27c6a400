/* A SoundFont zone as a region. Where players differ from the specification, this follows the one
 * that banks are made with: a written attenuation counts 0.4 times, as on the first hardware, and
 * velocity does not close the filter unless the bank asks for it. */
#include <math.h>

#include "loader/bank/sf2.h"

#define GEN(name) IPATCH_SF2_GEN_##name
#define WRITTEN_ATTENUATION 0.4
/* A voice in the centre is 3 dB down on each side. */
#define CENTRE_DB (-3.01)
#define SHORTEST_TIME (-12000)
#define COARSE_FRAMES 32768
#define MIDDLE_C 60

enum {
	VOLUME_ENVELOPE,
	MODULATION_ENVELOPE,
};

enum {
	MODULATION_LFO,
	VIBRATO_LFO,
};

/* The bits of a modulator's source. */
enum {
	FROM_INDEX = 0x7f,
	FROM_CC = 0x80,
	FROM_NEGATIVE = 0x100,
	FROM_BIPOLAR = 0x200,
	FROM_CONCAVE = 0x400,
	FROM_CONVEX = 0x800,
	FROM_SWITCH = 0xc00,
	FROM_NOTHING = 0,
	FROM_VELOCITY = 2,
	FROM_KEY = 3,
	FROM_KEY_PRESSURE = 10,
	FROM_PRESSURE = 13,
	FROM_BEND = 14,
	FROM_BEND_RANGE = 16,
};

enum measure {
	UNUSED,
	LINEAR,
	TIME, /* in timecents */
	TIME_OR_NONE, /* and its least value means 0 */
	FREQUENCY, /* in cents */
};

static const struct meaning {
	enum measure measure;
	uint16_t target;
	double scale;
	int low;
	int high;
} meanings[IPATCH_SF2_GEN_COUNT] = {
	[GEN(SAMPLE_START)] = {LINEAR, BANK_TARGET(offset_frames), 1, INT16_MIN, INT16_MAX},
	[GEN(SAMPLE_COARSE_START)] = {LINEAR, BANK_TARGET(offset_frames), COARSE_FRAMES, 0,
				      INT16_MAX},
	[GEN(MOD_LFO_TO_PITCH)] = {LINEAR, BANK_TARGET(lfos[MODULATION_LFO].to_pitch), 1, -12000,
				   12000},
	[GEN(VIB_LFO_TO_PITCH)] = {LINEAR, BANK_TARGET(lfos[VIBRATO_LFO].to_pitch), 1, -12000,
				   12000},
	[GEN(MOD_ENV_TO_PITCH)] = {LINEAR, BANK_TARGET(envelopes[1].to_pitch), 1, -12000, 12000},
	[GEN(FILTER_CUTOFF)] = {LINEAR, BANK_TARGET(cutoff_cents), 1, 1500, 13500},
	[GEN(FILTER_Q)] = {LINEAR, BANK_TARGET(resonance_db), 0.1, 0, 960},
	[GEN(MOD_LFO_TO_FILTER_CUTOFF)] = {LINEAR, BANK_TARGET(lfos[0].to_cutoff), 1, -12000,
					   12000},
	[GEN(MOD_ENV_TO_FILTER_CUTOFF)] = {LINEAR, BANK_TARGET(envelopes[1].to_cutoff), 1, -12000,
					   12000},
	[GEN(MOD_LFO_TO_VOLUME)] = {LINEAR, BANK_TARGET(lfos[0].to_volume_db), 0.1, -960, 960},
	[GEN(PAN)] = {LINEAR, BANK_TARGET(pan), 0.002, -500, 500},
	[GEN(MOD_LFO_DELAY)] = {TIME_OR_NONE, BANK_TARGET(lfos[0].delay), 1, -12000, 5000},
	[GEN(MOD_LFO_FREQ)] = {FREQUENCY, BANK_TARGET(lfos[0].hz), 1, -16000, 4500},
	[GEN(VIB_LFO_DELAY)] = {TIME_OR_NONE, BANK_TARGET(lfos[1].delay), 1, -12000, 5000},
	[GEN(VIB_LFO_FREQ)] = {FREQUENCY, BANK_TARGET(lfos[1].hz), 1, -16000, 4500},
	[GEN(MOD_ENV_DELAY)] = {TIME_OR_NONE, BANK_TARGET(envelopes[1].delay), 1, -12000, 5000},
	[GEN(MOD_ENV_ATTACK)] = {TIME, BANK_TARGET(envelopes[1].attack), 1, -12000, 8000},
	[GEN(MOD_ENV_HOLD)] = {TIME, BANK_TARGET(envelopes[1].hold), 1, -12000, 5000},
	[GEN(MOD_ENV_DECAY)] = {TIME, BANK_TARGET(envelopes[1].decay), 1, -12000, 8000},
	[GEN(MOD_ENV_SUSTAIN)] = {LINEAR, BANK_TARGET(envelopes[1].sustain), -0.001, 0, 1000},
	[GEN(MOD_ENV_RELEASE)] = {TIME, BANK_TARGET(envelopes[1].release), 1, -12000, 8000},
	[GEN(VOL_ENV_DELAY)] = {TIME_OR_NONE, BANK_TARGET(delay_seconds), 1, -12000, 5000},
	[GEN(VOL_ENV_ATTACK)] = {TIME, BANK_TARGET(envelopes[0].attack), 1, -12000, 8000},
	[GEN(VOL_ENV_HOLD)] = {TIME, BANK_TARGET(envelopes[0].hold), 1, -12000, 5000},
	[GEN(VOL_ENV_DECAY)] = {TIME, BANK_TARGET(envelopes[0].decay), 1, -12000, 8000},
	/* Each step is 0.096 dB, which is 19.13 cents of a ratio. */
	[GEN(VOL_ENV_SUSTAIN)] = {TIME, BANK_TARGET(envelopes[0].sustain), -19.134, 0, 1440},
	[GEN(VOL_ENV_RELEASE)] = {TIME, BANK_TARGET(envelopes[0].release), 1, -7200, 8000},
	[GEN(ATTENUATION)] = {LINEAR, BANK_TARGET(volume_db), -0.1, -100, 3600},
	[GEN(COARSE_TUNE)] = {LINEAR, BANK_TARGET(pitch_cents), 100, -240, 240},
	[GEN(FINE_TUNE_OVERRIDE)] = {LINEAR, BANK_TARGET(pitch_cents), 1, INT16_MIN, INT16_MAX},
};

static const struct {
	int generator;
	uint16_t target;
} key_scalings[] = {
	{GEN(NOTE_TO_MOD_ENV_HOLD), BANK_TARGET(envelopes[MODULATION_ENVELOPE].hold)},
	{GEN(NOTE_TO_MOD_ENV_DECAY), BANK_TARGET(envelopes[MODULATION_ENVELOPE].decay)},
	{GEN(NOTE_TO_VOL_ENV_HOLD), BANK_TARGET(envelopes[VOLUME_ENVELOPE].hold)},
	{GEN(NOTE_TO_VOL_ENV_DECAY), BANK_TARGET(envelopes[VOLUME_ENVELOPE].decay)},
};

void sf2_add_default_modulators(GArray *modulators)
{
	static const IpatchSF2Mod defaults[] = {
		{FROM_VELOCITY | FROM_NEGATIVE | FROM_CONCAVE, GEN(ATTENUATION), 960},
		{FROM_CC | MIDI_CC_VOLUME | FROM_NEGATIVE | FROM_CONCAVE, GEN(ATTENUATION), 960},
		{FROM_CC | MIDI_CC_EXPRESSION | FROM_NEGATIVE | FROM_CONCAVE, GEN(ATTENUATION),
		 960},
		{FROM_CC | MIDI_CC_PAN | FROM_BIPOLAR, GEN(PAN), 500},
		{FROM_PRESSURE, GEN(VIB_LFO_TO_PITCH), 50},
		{FROM_CC | 1, GEN(VIB_LFO_TO_PITCH), 50},
		{FROM_BEND | FROM_BIPOLAR, GEN(FINE_TUNE_OVERRIDE), 12700, FROM_BEND_RANGE},
	};
	g_array_append_vals(modulators, defaults, G_N_ELEMENTS(defaults));
}

static double concave(double share)
{
	return share < 1 ? fmin(-40.0 / 96 * log10(1 - share), 1) : 1;
}

static double shaped(unsigned bits, int value)
{
	double share =
		!(bits & FROM_BIPOLAR) ? value / 127.0 : (value - 64) / (value < 64 ? 64.0 : 63);
	if (bits & FROM_NEGATIVE)
		share = bits & FROM_BIPOLAR ? -share : 1 - share;
	switch (bits & FROM_SWITCH) {
	case FROM_CONCAVE:
		return copysign(concave(fabs(share)), share);
	case FROM_CONVEX:
		return copysign(1 - concave(1 - fabs(share)), share);
	case FROM_SWITCH:
		return bits & FROM_BIPOLAR ? (share >= 0 ? 1 : -1) : share >= 0.5;
	default:
		return share;
	}
}

static bool convert_source(struct draft *draft, const struct sf2_zone *zone, unsigned bits,
			   uint16_t *source, uint16_t *curve)
{
	static const uint16_t sources[] = {
		[FROM_NOTHING] = SOURCE_ONE,
		[FROM_VELOCITY] = SOURCE_VELOCITY,
		[FROM_KEY] = SOURCE_KEY,
		[FROM_KEY_PRESSURE] = SOURCE_KEY_PRESSURE,
		[FROM_PRESSURE] = SOURCE_PRESSURE,
		[FROM_BEND] = SOURCE_BEND,
		[FROM_BEND_RANGE] = SOURCE_BEND_RANGE,
	};
	unsigned index = bits & FROM_INDEX;
	if (!(bits & FROM_CC) && (index >= G_N_ELEMENTS(sources) || !sources[index]))
		return false;
	*source = bits & FROM_CC ? (uint16_t)index : sources[index];
	int fixed = *source == SOURCE_VELOCITY ? zone->generators[GEN(FIXED_VELOCITY)]
		    : *source == SOURCE_KEY    ? zone->generators[GEN(FIXED_NOTE)]
					       : -1;
	struct bank_curve points;
	for (int i = 0; i < BANK_CURVE_POINTS; i++)
		points.points[i] = (float)shaped(bits, fixed >= 0 ? MIN(fixed, 127) : i);
	*curve = *source == SOURCE_ONE ? CURVE_RAW : curve_of_points(draft, &points);
	return true;
}

static void convert_modulator(struct draft *draft, const struct sf2_zone *zone,
			      const IpatchSF2Mod *from)
{
	bool is_dropped_default = from->src == (FROM_VELOCITY | FROM_NEGATIVE) &&
				  from->dest == GEN(FILTER_CUTOFF) &&
				  from->amtsrc == (FROM_VELOCITY | FROM_SWITCH);
	struct bank_modulator to = {0};
	if (from->dest >= IPATCH_SF2_GEN_COUNT || meanings[from->dest].measure == UNUSED ||
	    from->amount == 0 || is_dropped_default ||
	    !convert_source(draft, zone, from->src, &to.source, &to.curve) ||
	    to.source == SOURCE_ONE ||
	    !convert_source(draft, zone, from->amtsrc, &to.via, &to.via_curve))
		return;
	const struct meaning *meaning = &meanings[from->dest];
	to.target = meaning->target;
	to.operation = meaning->measure == LINEAR ? OPERATION_ADD : OPERATION_ADD_CENTS;
	to.amount = (float)(from->amount * meaning->scale);
	region_modulate(draft, to);
	to.target = BANK_TARGET(volume_db);
	to.amount /= -2;
	if (from->dest == GEN(FILTER_Q))
		region_modulate(draft, to);
}

static void convert_generators(const struct sf2_zone *zone, struct bank_values *values)
{
	values->envelopes[MODULATION_ENVELOPE].sustain = 1;
	for (int i = 0; i < IPATCH_SF2_GEN_COUNT; i++) {
		const struct meaning *meaning = &meanings[i];
		int written = CLAMP(zone->generators[i], meaning->low, meaning->high);
		double value = written * meaning->scale;
		float *target = bank_value(values, meaning->target);
		if (meaning->measure == LINEAR)
			*target += (float)(i == GEN(ATTENUATION) ? value * WRITTEN_ATTENUATION
								 : value);
		else if (meaning->measure == FREQUENCY)
			*target = (float)(BANK_CUTOFF_BASE_HZ * exp2(value / 1200));
		else if (meaning->measure == TIME ||
			 (meaning->measure == TIME_OR_NONE && written > SHORTEST_TIME))
			*target = (float)exp2(value / 1200);
	}
	/* Resonance lowers the rest of the sound by half of what it raises its peak. */
	values->volume_db += (float)CENTRE_DB - values->resonance_db / 2;
}

static void follow_key(struct draft *draft, const struct sf2_zone *zone,
		       struct draft_region *region)
{
	const int *generators = zone->generators;
	struct bank_values *values = &region->region.values;
	int fixed = MIN(generators[GEN(FIXED_NOTE)], 127);
	int override = generators[GEN(ROOT_NOTE_OVERRIDE)];
	int written_root = override >= 0 ? override : zone->sample->root_note;
	double root =
		(written_root <= 127 ? written_root : MIDDLE_C) - zone->sample->fine_tune / 100.0;
	double cents_per_key = CLAMP(generators[GEN(SCALE_TUNE)], 0, 1200);
	if (fixed >= 0)
		values->pitch_cents += (float)((fixed - root) * cents_per_key);
	else
		region_track_key(draft, region, BANK_TARGET(pitch_cents), root, cents_per_key);
	for (size_t i = 0; i < G_N_ELEMENTS(key_scalings); i++) {
		int amount = CLAMP(generators[key_scalings[i].generator], -1200, 1200);
		struct bank_curve curve;
		for (int key = 0; amount && key < BANK_CURVE_POINTS; key++)
			curve.points[key] = (float)(MIDDLE_C - (fixed >= 0 ? fixed : key));
		if (amount)
			region_modulate(draft,
					(struct bank_modulator){
						SOURCE_KEY, curve_of_points(draft, &curve),
						SOURCE_ONE, CURVE_RAW, key_scalings[i].target,
						OPERATION_ADD_CENTS, (float)amount});
	}
}

static uint32_t moved(const struct sf2_zone *zone, uint32_t frame, int fine, int coarse)
{
	int64_t result = (int64_t)frame + zone->generators[fine] +
			 (int64_t)zone->generators[coarse] * COARSE_FRAMES;
	return (uint32_t)CLAMP(result, 0, zone->frames);
}

void sf2_convert_zone(struct draft *draft, const struct sf2_zone *zone, struct draft_region *region)
{
	static const uint8_t loops[] = {BANK_LOOP_NONE, BANK_LOOP_ALWAYS, BANK_LOOP_NONE,
					BANK_LOOP_WHILE_HELD};
	struct bank_region *made = &region->region;
	made->low_key = zone->keys.range.low;
	made->high_key = zone->keys.range.high;
	made->low_velocity = zone->velocities.range.low;
	made->high_velocity = zone->velocities.range.high;
	made->end = moved(zone, zone->frames, GEN(SAMPLE_END), GEN(SAMPLE_COARSE_END));
	made->loop_start = moved(zone, zone->sample->loop_start, GEN(SAMPLE_LOOP_START),
				 GEN(SAMPLE_COARSE_LOOP_START));
	made->loop_end = moved(zone, zone->sample->loop_end, GEN(SAMPLE_LOOP_END),
			       GEN(SAMPLE_COARSE_LOOP_END));
	made->loop = loops[zone->generators[GEN(SAMPLE_MODES)] & 3];
	made->group = made->off_by = zone->generators[GEN(EXCLUSIVE_CLASS)];
	made->filter = BANK_FILTER_LOW;
	made->slopes[VOLUME_ENVELOPE] = SLOPE_DECIBELS;
	made->slopes[MODULATION_ENVELOPE] = SLOPE_FULL_SCALE;
	made->triangle_lfos = true;
	convert_generators(zone, &made->values);
	follow_key(draft, zone, region);
	for (size_t i = 0; i < zone->modulators->len; i++)
		convert_modulator(draft, zone, &g_array_index(zone->modulators, IpatchSF2Mod, i));
}
