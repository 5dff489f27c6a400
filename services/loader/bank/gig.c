/* GigaStudio instruments as regions. The format does not give its filter and LFO values a unit, so
 * their scales here are approximate. */
#include <math.h>

#include "ipc/text.h"
#include "loader/bank/bank_file.h"
#include "loader/bank/gig_library.h"
#include "loader/bank/region.h"
#include "model/error.h"

#define LOWEST_CUTOFF_CENTS 4300
#define CUTOFF_SPAN_CENTS 9200
#define RESONANCE_SPAN_DB 24
#define TREMOLO_SPAN_DB 12
#define FULL_DEPTH 1200.0

enum {
	SPLIT_CHANNEL = 0x80,
	SPLIT_LAYER,
	SPLIT_VELOCITY,
	SPLIT_PRESSURE,
	SPLIT_RELEASE,
	SPLIT_KEYBOARD,
	SPLIT_ROUND_ROBIN,
	SPLIT_RANDOM,
	SPLIT_SMART,
	SPLIT_ROUND_ROBIN_ANY_KEY,
};

enum {
	FADE_BY_PRESSURE = 0x2f,
	FADE_BY_CONTROLLER = 0xfe,
	FADE_BY_VELOCITY = 0xff,
	CUTOFF_BY_PRESSURE = 0x80, /* and above it, by that plus a controller's number */
};

struct reader {
	struct draft *draft;
	const char *path;
	GError **error;
};

static bool decode(const struct sound *sound, struct shm_store *store, struct shm_segment **segment,
		   GError **error)
{
	struct gig_wave wave;
	struct sample sample;
	if (!gig_load(sound->source, &wave))
		return fail(error, "its sound is damaged, or is not of 16 or 24 bits");
	int result = sample_allocate(store, (int)wave.channel_count, (int64_t)wave.frames,
				     wave.rate, segment, &sample);
	for (size_t i = 0; result == 0 && i < wave.frames * wave.channel_count; i++) {
		uint32_t bits = 0;
		for (size_t byte = 0; byte < wave.bytes; byte++)
			bits = bits >> 8 | (uint32_t)wave.data[i * wave.bytes + byte] << 24;
		sample.channels[i % wave.channel_count][i / wave.channel_count] =
			(float)(int32_t)bits / 2147483648.0F;
	}
	gig_unload(sound->source);
	return result == 0 || fail(error, "its sound cannot be stored: %s", g_strerror(-result));
}

static void switch_by_key(struct draft *draft, const struct gig_zone *zone,
			  const struct gig_split *split)
{
	int span = zone->high_switch - zone->low_switch + 1;
	for (int key = zone->low_switch; key <= MIN(zone->high_switch, BANK_KEYS - 1); key++)
		draft->header.switches[key] = true;
	int low = zone->low_switch + (split->zone * span + split->zones - 1) / split->zones;
	int next = zone->low_switch + ((split->zone + 1) * span + split->zones - 1) / split->zones;
	region_require(draft, SOURCE_SWITCH, (float)(split->zone ? low : -1), (float)(next - 1));
}

/* Returns false for a zone that never plays. */
static bool apply_split(struct draft *draft, const struct gig_zone *zone,
			const struct gig_split *split, struct draft_region *region)
{
	struct bank_region *made = &region->region;
	char label[32];
	switch (split->kind) {
	case SPLIT_CHANNEL:
		if (zone->channel_count == 1)
			made->values.pan = split->zone ? 1 : -1;
		return zone->channel_count == 1 || split->zone == 0;
	case SPLIT_LAYER:
		g_snprintf(label, sizeof(label), "Layer %d", split->zone + 1);
		region->layer = draft_name(draft, label);
		return true;
	case SPLIT_VELOCITY:
		made->low_velocity = (uint8_t)split->low;
		made->high_velocity = (uint8_t)split->high;
		return true;
	case SPLIT_RELEASE:
		made->trigger = split->zone ? TRIGGER_RELEASE : TRIGGER_ATTACK;
		region_add(draft, BANK_TARGET(volume_db), SOURCE_HELD_SECONDS, CURVE_RAW,
			   -0.1 * (256 >> MIN(zone->release_decay, 8)));
		return true;
	case SPLIT_KEYBOARD:
		switch_by_key(draft, zone, split);
		return true;
	case SPLIT_ROUND_ROBIN:
	case SPLIT_ROUND_ROBIN_ANY_KEY:
		region_take_turn(draft, made, split->zone, split->zones);
		return true;
	case SPLIT_RANDOM:
		region_take_chance(draft, split->zone, split->zones);
		return true;
	default:
		if (split->kind > SPLIT_PRESSURE)
			return split->zone == 0;
		region_require(draft,
			       split->kind == SPLIT_PRESSURE ? SOURCE_PRESSURE
							     : (uint32_t)split->kind,
			       (float)split->low, (float)split->high);
		return true;
	}
}

static float sane(double value)
{
	return (float)fmin(fmax(value, 0), 100);
}

static struct bank_envelope envelope_of(const struct gig_envelope *from)
{
	return (struct bank_envelope){.start = sane(from->start),
				      .attack = sane(from->attack),
				      .decay = sane(from->decay),
				      .sustain = sane(from->sustain),
				      .release = sane(from->release)};
}

static void add_lfos(struct draft *draft, const struct gig_zone *zone, struct bank_values *values)
{
	static const struct {
		uint16_t target;
		double scale;
		int second_source;
	} uses[BANK_LFOS] = {
		{BANK_TARGET(lfos[0].to_volume_db), TREMOLO_SPAN_DB / FULL_DEPTH, SOURCE_CC + 2},
		{BANK_TARGET(lfos[1].to_cutoff), 2, MIDI_CC_FOOT},
		{BANK_TARGET(lfos[2].to_pitch), 1, SOURCE_PRESSURE},
	};
	for (size_t i = 0; i < BANK_LFOS; i++) {
		const struct gig_lfo *lfo = &zone->lfos[i];
		values->lfos[i].hz = sane(lfo->hz);
		if (lfo->controller == 0 || lfo->controller > 2)
			*bank_value(values, uses[i].target) = (float)(lfo->depth * uses[i].scale);
		if (lfo->controller)
			region_add(draft, uses[i].target,
				   lfo->controller % 2 ? SOURCE_CC + 1 : uses[i].second_source,
				   curve_of_power(draft, 1, 1),
				   lfo->controlled_depth * uses[i].scale);
	}
}

static void set_filter_type(int type, struct bank_region *region)
{
	static const uint8_t original[] = {BANK_FILTER_LOW, BANK_FILTER_BAND, BANK_FILTER_HIGH,
					   BANK_FILTER_NOTCH};
	bool extended = type >= 0x11 && type <= 0x42;
	region->filter = extended   ? (uint8_t)(type >> 4)
			 : type < 4 ? original[type]
				    : BANK_FILTER_LOW;
	region->poles = extended ? (uint8_t)CLAMP(type & 15, 1, 6) : type < 4 ? 2 : 4;
}

static void add_filter(struct draft *draft, const struct gig_zone *zone,
		       struct draft_region *region)
{
	struct bank_values *values = &region->region.values;
	bool controlled = zone->cutoff_controller >= CUTOFF_BY_PRESSURE;
	double span = CUTOFF_SPAN_CENTS * (controlled ? 1 : zone->cutoff / 127.0);
	set_filter_type(zone->filter_type, &region->region);
	values->resonance_db = (float)zone->resonance * RESONANCE_SPAN_DB / 127;
	values->envelopes[1] = envelope_of(&zone->filter);
	values->envelopes[1].to_cutoff = (float)span / 2;
	values->cutoff_cents = (float)(LOWEST_CUTOFF_CENTS - span / 2);
	struct bank_curve curve;
	for (int i = 0; i < BANK_CURVE_POINTS; i++)
		curve.points[i] = controlled ? (float)(zone->cutoff_inverted ? 127 - i : i) / 127
					     : sane(zone->velocity_cutoffs[i]);
	int controller = zone->cutoff_controller - CUTOFF_BY_PRESSURE;
	region_add(draft, BANK_TARGET(cutoff_cents),
		   !controlled  ? SOURCE_VELOCITY
		   : controller ? controller % BANK_KEYS
				: SOURCE_PRESSURE,
		   curve_of_points(draft, &curve), span);
	if (zone->tracks_cutoff)
		region_track_key(draft, region, BANK_TARGET(cutoff_cents), zone->cutoff_centre,
				 100);
}

static void add_loudness(struct draft *draft, const struct gig_zone *zone)
{
	struct bank_curve curve;
	for (size_t i = 0; i < BANK_CURVE_POINTS; i++)
		curve.points[i] = sane(zone->velocity_gains[i]);
	region_scale(draft, SOURCE_VELOCITY, curve_of_points(draft, &curve));
	if (!zone->fade_type)
		return;
	int source = zone->fade_type == FADE_BY_VELOCITY   ? SOURCE_VELOCITY
		     : zone->fade_type == FADE_BY_PRESSURE ? SOURCE_PRESSURE
							   : zone->fade_controller % BANK_KEYS;
	if (zone->fade[3] == 0) {
		region_scale(draft, source,
			     curve_of_crossfade(draft, 0, 127, !zone->fade_inverted, false));
		return;
	}
	for (size_t i = 0; i < 4; i += 2) {
		bool flipped = zone->fade_inverted;
		region_scale(draft, source,
			     curve_of_crossfade(draft,
						flipped ? 127 - zone->fade[i + 1] : zone->fade[i],
						flipped ? 127 - zone->fade[i] : zone->fade[i + 1],
						(i == 0) != flipped, false));
	}
}

static void describe(struct draft *draft, const struct gig_zone *zone, struct draft_region *region)
{
	struct bank_region *made = &region->region;
	made->low_key = (uint8_t)MIN(zone->low_key, BANK_KEYS);
	made->high_key = (uint8_t)MIN(zone->high_key, BANK_KEYS);
	made->group = made->off_by = zone->key_group;
	made->loop = zone->loop_frames ? BANK_LOOP_ALWAYS : BANK_LOOP_NONE;
	made->loop_start = zone->loop_start;
	made->loop_end = zone->loop_start + zone->loop_frames;
	made->values.offset_frames = (float)zone->start;
	made->values.amplitude = sane(zone->gain);
	made->values.pan = (float)zone->pan / (zone->pan < 0 ? 64.0F : 63.0F);
	made->values.pitch_cents = (float)zone->cents;
	made->values.envelopes[0] = envelope_of(&zone->amplitude);
	made->values.envelopes[2] = (struct bank_envelope){
		.decay = sane(zone->pitch_attack),
		.to_pitch = zone->pitch_attack > 0 ? (float)zone->pitch_depth : 0};
	region_add_channel_controls(draft);
	region_track_key(draft, region, BANK_TARGET(pitch_cents), zone->root_key,
			 zone->tracks_pitch ? 100 : 0);
	region_add(draft, BANK_TARGET(bend_cents), SOURCE_BEND, curve_of_wheel(draft, -1, 1),
		   100 * zone->bend_semitones);
	add_loudness(draft, zone);
	add_lfos(draft, zone, &made->values);
	if (zone->filtered)
		add_filter(draft, zone, region);
}

static bool on_zone(void *data, const struct gig_zone *zone)
{
	const struct reader *reader = data;
	struct draft *draft = reader->draft;
	g_autofree char *name = text_decode_name(zone->sample_name);
	g_autofree char *variant = g_strdup_printf("gig %d", zone->sample_index);
	struct draft_region region = region_begin(
		draft, draft_add_sound(draft, &(struct sound){name, (char *)reader->path, variant,
							      decode, zone->sample}));
	describe(draft, zone, &region);
	if (zone->scripted)
		draft_warn(draft, "the instrument's scripts and MIDI rules are not supported");
	if (zone->loop_frames && zone->loop_type)
		draft_warn(draft,
			   "backward and alternating loops are not supported, and play forward");
	for (int i = 0; i < zone->split_count; i++) {
		if (!apply_split(draft, zone, &zone->splits[i], &region))
			return true;
	}
	return region_finish(draft, &region, reader->error);
}

static void on_instrument(void *data, const char *name, bool drums)
{
	g_autofree char *decoded = text_decode_name(name);
	draft_add_program(((struct reader *)data)->draft, decoded, drums);
}

static void on_error(void *data, const char *message)
{
	error_set(((struct reader *)data)->error, "it is damaged: %s", message);
}

bool gig_read(struct draft *draft, const char *path, GError **error)
{
	struct reader reader = {draft, path, error};
	struct gig_listener listener = {&reader, on_error, on_instrument, on_zone};
	struct gig_file *file = gig_open(path, &listener);
	if (!file)
		return false;
	draft_keep(draft, file, gig_close);
	if (draft->tables[BANK_PROGRAMS]->len == 0)
		return fail(error, "it has no instruments");
	return gig_list_zones(file, (unsigned)draft_choose_program(draft), &listener);
}
