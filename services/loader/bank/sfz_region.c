/* A scope into regions. */
#include <math.h>
#include <string.h>

#include "loader/bank/sfz_opcodes.h"

#define MIDDLE_C 60
#define TOP (BANK_CURVE_POINTS - 1)
#define FAST_OFF_SECONDS 0.006

enum {
	OFF_FAST,
	OFF_NORMAL,
	OFF_TIME,
};

static double number(const struct sfz_scope *scope, enum sfz_number index, double fallback)
{
	return isnan(scope->numbers[index]) ? fallback : scope->numbers[index];
}

static int64_t whole(const struct sfz_scope *scope, enum sfz_number index, double fallback,
		     double low, double high)
{
	return (int64_t)fmin(fmax(number(scope, index, fallback), low), high);
}

static int key(const struct sfz_scope *scope, enum sfz_number index, int fallback)
{
	return (int)whole(scope, index, fallback, -1, TOP);
}

struct bank_curve sfz_join_points(const float *points)
{
	struct bank_curve curve;
	curve.points[0] = isnan(points[0]) ? 0 : points[0];
	for (int known = 0, next = 1; next <= TOP; next++) {
		if (isnan(points[next]) && next < TOP)
			continue;
		float rise = (isnan(points[next]) ? 1 : points[next]) - curve.points[known];
		for (int i = known + 1; i <= next; i++)
			curve.points[i] = curve.points[known] +
					  rise * (float)(i - known) / (float)(next - known);
		known = next;
	}
	return curve;
}

static void add_velocity(struct draft *draft, const struct sfz_scope *scope)
{
	float tracking = (float)CLAMP(number(scope, SFZ_AMP_VELTRACK, 100) / 100, -1, 1);
	bool drawn = false;
	for (int i = 0; i <= TOP; i++)
		drawn |= !isnan(scope->velocity_points[i]);
	struct bank_curve curve = sfz_join_points(scope->velocity_points);
	for (int i = 0; i <= TOP; i++) {
		float level = drawn ? curve.points[i] : curve.points[i] * curve.points[i];
		curve.points[i] = tracking >= 0 ? 1 - tracking * (1 - level) : 1 + tracking * level;
	}
	region_scale(draft, SOURCE_VELOCITY, curve_of_points(draft, &curve));
}

static void add_routes(struct sfz_file *file, const struct sfz_scope *scope)
{
	for (const struct sfz_route *route = scope->routes;
	     route < scope->routes + scope->route_count; route++) {
		bool raw = route->source == SOURCE_NOISE || route->source == SOURCE_HELD_SECONDS;
		uint16_t curve =
			raw ? CURVE_RAW : (uint16_t)(SFZ_PENDING_CURVE + MAX(route->curve, 0));
		bool scales = route->target == BANK_TARGET(amplitude);
		if (isnan(route->amount))
			continue;
		if (route->source < BANK_KEYS)
			file->controllers_used[route->source] = true;
		region_modulate(file->draft,
				(struct bank_modulator){route->source, curve, SOURCE_ONE, CURVE_RAW,
							route->target,
							scales ? OPERATION_MULTIPLY : OPERATION_ADD,
							route->amount});
	}
}

static void add_range(struct draft *draft, const struct sfz_scope *scope,
		      const struct sfz_range *range)
{
	if (range->kind == SFZ_ONLY_WITHIN || range->kind == SFZ_TRIGGER_WITHIN) {
		region_require(draft, range->source, isnan(range->low) ? -FLT_MAX : range->low,
			       isnan(range->high) ? FLT_MAX : range->high);
		return;
	}
	bool rising = range->kind == SFZ_FADE_IN;
	float missing = rising ? 0 : TOP;
	enum sfz_number law = range->source == SOURCE_KEY        ? SFZ_KEY_CURVE
			      : range->source == SOURCE_VELOCITY ? SFZ_VEL_CURVE
								 : SFZ_CC_CURVE;
	region_scale(draft, range->source,
		     curve_of_crossfade(
			     draft, (int)(isnan(range->low) ? missing : CLAMP(range->low, 0, TOP)),
			     (int)(isnan(range->high) ? missing : CLAMP(range->high, 0, TOP)),
			     rising, number(scope, law, 0) == 0));
}

static void add_switches(struct draft *draft, const struct sfz_scope *scope)
{
	int last = key(scope, SFZ_SW_LAST, -1);
	int down = key(scope, SFZ_SW_DOWN, -1);
	int up = key(scope, SFZ_SW_UP, -1);
	int previous = key(scope, SFZ_SW_PREVIOUS, -1);
	for (int i = MAX(key(scope, SFZ_SW_LOKEY, TOP + 1), 0); i <= key(scope, SFZ_SW_HIKEY, -1);
	     i++)
		draft->header.switches[i] = true;
	if (last >= 0) {
		draft->header.switches[last] = true;
		region_require(draft, SOURCE_SWITCH, (float)last, (float)last);
	}
	if (down >= 0)
		region_require(draft, (uint32_t)(SOURCE_KEY_DOWN + down), 1, 1);
	if (up >= 0)
		region_require(draft, (uint32_t)(SOURCE_KEY_DOWN + up), 0, 0);
	if (previous >= 0)
		region_require(draft, SOURCE_PREVIOUS_KEY, (float)previous, (float)previous);
	if (key(scope, SFZ_SW_DEFAULT, -1) >= 0)
		draft->header.initial[SOURCE_SWITCH] = (float)key(scope, SFZ_SW_DEFAULT, -1);
}

/* SFZ's ends are inclusive. */
static void set_frames(const struct sfz_scope *scope, const struct sound *sound,
		       struct bank_region *region)
{
	const double most = UINT32_MAX - 1;
	bool has_loop = sound->loop_end > 0 || number(scope, SFZ_LOOP_END, 0) > 0;
	if (number(scope, SFZ_END, 0) > 0)
		region->end = (uint32_t)whole(scope, SFZ_END, 0, 0, most) + 1;
	if (number(scope, SFZ_END, 0) < 0) {
		region->end = 1;
		region->values.amplitude = 0;
	}
	region->loop_start = (uint32_t)whole(scope, SFZ_LOOP_START, sound->loop_start, 0, most);
	region->loop_end = sound->loop_end ? sound->loop_end : TO_THE_END;
	if (number(scope, SFZ_LOOP_END, 0) > 0)
		region->loop_end = (uint32_t)whole(scope, SFZ_LOOP_END, 0, 0, most) + 1;
	region->loop =
		(uint8_t)number(scope, SFZ_LOOP_MODE, has_loop ? BANK_LOOP_ALWAYS : BANK_LOOP_NONE);
	if (number(scope, SFZ_COUNT, 0) >= 1) {
		region->loop = BANK_LOOP_ONE_SHOT;
		region->repeats = (uint32_t)whole(scope, SFZ_COUNT, 1, 1, most) - 1;
		region->loop_start = 0;
		region->loop_end = TO_THE_END;
	}
}

static void set_groups(const struct sfz_scope *scope, struct bank_region *region)
{
	bool timed = !isnan(scope->numbers[SFZ_OFF_TIME]);
	int mode = (int)number(scope, SFZ_OFF_MODE, timed ? OFF_TIME : OFF_FAST);
	region->group = (int32_t)whole(scope, SFZ_GROUP, 0, INT32_MIN, UINT32_MAX);
	region->off_by = (int32_t)whole(scope, SFZ_OFF_BY, 0, INT32_MIN, UINT32_MAX);
	region->off_seconds = mode == OFF_NORMAL ? -1
			      : mode == OFF_TIME ? (float)fmax(number(scope, SFZ_OFF_TIME, 0), 0)
						 : (float)FAST_OFF_SECONDS;
	region->group_polyphony = (uint16_t)whole(scope, SFZ_POLYPHONY, 0, 0, UINT16_MAX);
	region->key_polyphony = (uint16_t)whole(scope, SFZ_NOTE_POLYPHONY, 0, 0, UINT16_MAX);
}

static int centre_key(const struct sfz_scope *scope, const struct sound *sound)
{
	return scope->numbers[SFZ_KEYCENTER] == SFZ_KEY_OF_SAMPLE
		       ? sound->root_key
		       : (int)whole(scope, SFZ_KEYCENTER, MIDDLE_C, -TOP, 2 * TOP);
}

static void track(struct draft *draft, struct draft_region *region, uint16_t target, int centre,
		  double amount)
{
	region_track_key(draft, region, target, centre, CLAMP(amount, -9600, 9600));
}

static void set_tone(struct draft *draft, const struct sfz_scope *scope,
		     struct draft_region *region)
{
	struct bank_values *values = &region->region.values;
	values->pitch_cents += 100 * (float)whole(scope, SFZ_TRANSPOSE, 0, -TOP, TOP);
	track(draft, region, BANK_TARGET(pitch_cents), centre_key(scope, region->sound),
	      number(scope, SFZ_KEYTRACK, 100));
	region_add(draft, BANK_TARGET(bend_cents), SOURCE_BEND,
		   curve_of_wheel(draft, number(scope, SFZ_BEND_DOWN, -200),
				  number(scope, SFZ_BEND_UP, 200)),
		   1);
	for (enum sfz_number i = SFZ_GLOBAL_VOLUME; i <= SFZ_GROUP_VOLUME; i++)
		values->volume_db += (float)CLAMP(number(scope, i, 0), -200, 200);
	track(draft, region, BANK_TARGET(volume_db), key(scope, SFZ_AMP_KEYCENTER, MIDDLE_C),
	      number(scope, SFZ_AMP_KEYTRACK, 0));
	track(draft, region, BANK_TARGET(pan), key(scope, SFZ_PAN_KEYCENTER, MIDDLE_C),
	      number(scope, SFZ_PAN_KEYTRACK, 0) / 100);
	if (isnan(scope->numbers[SFZ_CUTOFF]))
		return;
	const struct sfz_filter *filter = &sfz_filters[(int)number(scope, SFZ_FIL_TYPE, 0)];
	region->region.filter = (uint8_t)filter->type;
	region->region.poles = filter->poles;
	values->cutoff_cents =
		(float)(1200 * log2(fmax(scope->numbers[SFZ_CUTOFF], 1) / BANK_CUTOFF_BASE_HZ));
	track(draft, region, BANK_TARGET(cutoff_cents), key(scope, SFZ_FIL_KEYCENTER, MIDDLE_C),
	      number(scope, SFZ_FIL_KEYTRACK, 0));
}

/* `trigger` is the controller's range that starts it, or NULL for keys. */
static bool add_region(struct sfz_file *file, const struct sfz_scope *scope,
		       const struct sound *sound, const struct sfz_range *trigger, GError **error)
{
	struct draft *draft = file->draft;
	struct draft_region region = region_begin(draft, sound);
	struct bank_region *made = &region.region;
	region.title = scope->title;
	region.layer = scope->layer;
	made->values = scope->values;
	int own_key = CLAMP(centre_key(scope, sound), 0, TOP);
	made->low_key = (uint8_t)(trigger ? own_key : MAX(key(scope, SFZ_LOKEY, 0), 0));
	made->high_key = (uint8_t)(trigger ? own_key : key(scope, SFZ_HIKEY, TOP));
	made->low_velocity = (uint8_t)whole(scope, SFZ_LOVEL, 0, 0, TOP);
	made->high_velocity = (uint8_t)whole(scope, SFZ_HIVEL, TOP, 0, TOP);
	made->trigger = trigger ? TRIGGER_CONTROLLER : (uint8_t)number(scope, SFZ_TRIGGER, 0);
	made->controller = trigger ? (uint8_t)trigger->source : 0;
	made->previous_velocity = number(scope, SFZ_SW_VEL, 0) == 1;
	made->strip = draft_output(draft, (uint32_t)whole(scope, SFZ_OUTPUT, 0, 0, BANK_PAIRS - 1));
	region_take_turn(draft, made, (int)whole(scope, SFZ_SEQ_POSITION, 1, 1, UINT8_MAX) - 1,
			 (int)whole(scope, SFZ_SEQ_LENGTH, 1, 1, UINT8_MAX));
	region_add_channel_controls(draft);
	set_frames(scope, sound, made);
	set_groups(scope, made);
	set_tone(draft, scope, &region);
	add_velocity(draft, scope);
	add_routes(file, scope);
	add_switches(draft, scope);
	for (const struct sfz_range *range = scope->ranges;
	     range < scope->ranges + scope->range_count; range++) {
		if (range->kind != SFZ_TRIGGER_WITHIN || range == trigger)
			add_range(draft, scope, range);
	}
	return region_finish(draft, &region, error);
}

bool sfz_add_regions(struct sfz_file *file, const struct sfz_scope *scope, const char *folder,
		     const char *place, GError **error)
{
	if (!scope->sample) {
		draft_warn(file->draft, "%s: the region has no sample", place);
		return true;
	}
	const struct sound *sound = draft_generated_sound(file->draft, scope->sample);
	sound = sound ? sound : draft_find_sound(file->draft, folder, scope->sample, place);
	bool by_controller = false;
	for (size_t i = 0; sound && i < scope->range_count; i++) {
		if (scope->ranges[i].kind != SFZ_TRIGGER_WITHIN)
			continue;
		by_controller = true;
		if (!add_region(file, scope, sound, &scope->ranges[i], error))
			return false;
	}
	bool by_key = key(scope, SFZ_HIKEY, by_controller ? -1 : TOP) >= 0;
	return !sound || !by_key || add_region(file, scope, sound, NULL, error);
}

static uint16_t make_curve(struct sfz_file *file, int index)
{
	struct draft *draft = file->draft;
	if (file->curves[index])
		return curve_of_points(draft, file->curves[index]);
	if (index == 1 || index == 3)
		return curve_of_wheel(draft, index - 2, 2 - index);
	if (index == 2 || index == 6)
		return curve_of_crossfade(draft, 0, TOP, false, index == 6);
	if (index > 6)
		draft_warn(draft, "curve %d is not defined; a straight line is used", index);
	return curve_of_power(draft, index == 4 ? 2 : index == 5 ? 0.5 : 1, 1);
}

/* A file that gives volume, expression or pan a meaning of its own takes away their usual one. */
void sfz_finish_regions(struct sfz_file *file)
{
	uint16_t curves[SFZ_CURVES] = {0};
	struct bank_modulator *modulators = (void *)file->draft->tables[BANK_MODULATORS]->data;
	for (size_t r = 0; r < file->draft->regions->len; r++) {
		const struct draft_region *region =
			&g_array_index(file->draft->regions, struct draft_region, r);
		for (size_t i = 0; i < CHANNEL_CONTROLS; i++) {
			struct bank_modulator *control =
				&modulators[region->region.modulators.first + i];
			if (file->controllers_used[control->source])
				*control = (struct bank_modulator){.operation = OPERATION_ADD};
		}
	}
	for (size_t i = 0; i < file->draft->tables[BANK_MODULATORS]->len; i++) {
		int index = modulators[i].curve - SFZ_PENDING_CURVE;
		if (index >= 0 && !curves[index])
			curves[index] = make_curve(file, index);
		if (index >= 0)
			modulators[i].curve = curves[index];
	}
}
