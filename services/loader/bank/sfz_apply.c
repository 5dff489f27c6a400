/* One opcode into a scope. */
#include <math.h>
#include <string.h>

#include "loader/bank/sfz_opcodes.h"
#include "model/number.h"

#define MAX_NAME 48
#define LARGEST_VALUE 4294967296.0
#define NO_SOURCE (-1)

/* An opcode as it is written. */
struct setting {
	const struct opcode *opcode;
	int suffix; /* the number that ends its name, or -1 */
	const char *text;
	double number; /* NAN if the text is none */
	struct sfz_file *file;
	struct sfz_scope *scope;
};

void sfz_scope_init(struct sfz_scope *scope)
{
	static const float band_hz[BANK_BANDS] = {50, 500, 5000};
	*scope = (struct sfz_scope){.title = "", .layer = "", .values = region_default().values};
	for (size_t i = 0; i < SFZ_NUMBER_COUNT; i++)
		scope->numbers[i] = NAN;
	for (size_t i = 0; i < BANK_CURVE_POINTS; i++)
		scope->velocity_points[i] = NAN;
	for (size_t i = 0; i < BANK_BANDS; i++)
		scope->values.bands[i] = (struct bank_band){band_hz[i], 1, 0};
}

/* "60", "c4", "C#4" or "db4". */
static double key_of(const struct setting *setting)
{
	static const char letters[] = "c d ef g a b";
	const char *text = setting->text;
	double key = setting->number;
	const char *letter =
		g_ascii_isalpha(text[0]) ? strchr(letters, g_ascii_tolower(text[0])) : NULL;
	if (letter) {
		int accidental = text[1] == '#' ? 1 : g_ascii_tolower(text[1]) == 'b' ? -1 : 0;
		gint64 octave = 0;
		if (g_ascii_string_to_signed(text + 1 + abs(accidental), 10, -1, 9, &octave, NULL))
			key = (double)(12 * (octave + 1) + (letter - letters) + accidental);
	}
	return key < 0 ? key : key + setting->file->note_offset + 12 * setting->file->octave_offset;
}

/* Controllers from 128 on are SFZ 2's names for the other sources. */
static int source_of(const struct setting *setting)
{
	static const int extended[] = {SOURCE_BEND,     SOURCE_PRESSURE, SOURCE_KEY_PRESSURE,
				       SOURCE_VELOCITY, NO_SOURCE,       SOURCE_KEY,
				       NO_SOURCE,       SOURCE_NOISE};
	if (setting->suffix < 0)
		return setting->opcode->source;
	if (setting->suffix < BANK_KEYS)
		return SOURCE_CC + setting->suffix;
	size_t index = (size_t)(setting->suffix - BANK_KEYS);
	return index < G_N_ELEMENTS(extended) ? extended[index] : NO_SOURCE;
}

static bool set_value(const struct setting *setting)
{
	*bank_value(&setting->scope->values, (size_t)setting->opcode->index) =
		(float)(setting->number * setting->opcode->scale);
	return true;
}

static bool set_route(const struct setting *setting)
{
	struct sfz_scope *scope = setting->scope;
	int source = source_of(setting);
	struct sfz_route *route = scope->routes;
	while (route < scope->routes + scope->route_count &&
	       (route->target != setting->opcode->index || route->source != source))
		route++;
	bool sets_curve = setting->opcode->action == SET_ROUTE_CURVE;
	if (route == scope->routes + SFZ_ROUTES ||
	    (sets_curve && (setting->number < 0 || setting->number >= SFZ_CURVES)))
		return false;
	if (route == scope->routes + scope->route_count)
		scope->routes[scope->route_count++] = (struct sfz_route){
			(uint16_t)setting->opcode->index, (uint16_t)source, SFZ_NO_CURVE, NAN};
	if (sets_curve)
		route->curve = (int16_t)setting->number;
	else
		route->amount = (float)(setting->number * setting->opcode->scale);
	return true;
}

static bool set_number(const struct setting *setting)
{
	setting->scope->numbers[setting->opcode->index] = setting->number;
	return true;
}

static bool set_key_number(const struct setting *setting)
{
	bool of_sample =
		setting->opcode->index == SFZ_KEYCENTER && strcmp(setting->text, "sample") == 0;
	double key = of_sample ? SFZ_KEY_OF_SAMPLE : key_of(setting);
	if (!isnan(key))
		setting->scope->numbers[setting->opcode->index] = key;
	return !isnan(key);
}

static bool set_choice(const struct setting *setting)
{
	for (int i = 0; setting->opcode->choices[i]; i++) {
		if (g_ascii_strcasecmp(setting->opcode->choices[i], setting->text) == 0) {
			setting->scope->numbers[setting->opcode->index] = i;
			return true;
		}
	}
	return false;
}

static bool set_key(const struct setting *setting)
{
	double *numbers = setting->scope->numbers;
	double key = key_of(setting);
	if (!isnan(key))
		numbers[SFZ_LOKEY] = numbers[SFZ_HIKEY] = numbers[SFZ_KEYCENTER] = key;
	return !isnan(key);
}

/* A range's end in its source's own unit. Chance and tempo exclude their upper ends. */
static float end_of_range(const struct setting *setting, int source, bool high)
{
	double value = source == SOURCE_KEY ? key_of(setting) : setting->number;
	if (source == SOURCE_BEND) {
		value += high ? 0.5 : -0.5;
		return (float)(64 + value * (value < 0 ? 64.0 / 8192 : 63.0 / 8191));
	}
	bool exclusive = high && (source == SOURCE_DICE || source == SOURCE_BPM);
	return exclusive ? nextafterf((float)value, -INFINITY) : (float)value;
}

static bool set_range(const struct setting *setting)
{
	struct sfz_scope *scope = setting->scope;
	int source = source_of(setting);
	bool high = setting->opcode->action == SET_HIGH;
	float value = end_of_range(setting, source, high);
	struct sfz_range *range = scope->ranges;
	while (range < scope->ranges + scope->range_count &&
	       (range->kind != setting->opcode->index || range->source != source))
		range++;
	if (range == scope->ranges + SFZ_RANGES || isnan(value))
		return false;
	if (range == scope->ranges + scope->range_count)
		scope->ranges[scope->range_count++] = (struct sfz_range){
			(uint16_t)source, (uint16_t)setting->opcode->index, NAN, NAN};
	*(high ? &range->high : &range->low) = value;
	return true;
}

static bool set_point(const struct setting *setting)
{
	float *points = setting->opcode->action == SET_CURVE_POINT
				? setting->file->curve_points
				: setting->scope->velocity_points;
	if (setting->suffix < BANK_CURVE_POINTS)
		points[setting->suffix] = (float)setting->number;
	return setting->suffix < BANK_CURVE_POINTS;
}

static bool set_sample(const struct setting *setting)
{
	const char *folder = setting->text[0] == '*' ? "" : setting->file->default_path;
	g_autofree char *name = g_strconcat(folder, setting->text, NULL);
	setting->scope->sample = draft_name(setting->file->draft, name);
	return true;
}

static bool set_label(const struct setting *setting)
{
	*(setting->opcode->action == SET_TITLE ? &setting->scope->title : &setting->scope->layer) =
		draft_name(setting->file->draft, setting->text);
	return true;
}

/* It is a plain prefix, but people leave out its last slash. */
static bool set_default_path(const struct setting *setting)
{
	const char *text = setting->text;
	bool closed = !text[0] || strchr("/\\_-", text[strlen(text) - 1]);
	g_autofree char *path = g_strconcat(text, closed ? "" : "/", NULL);
	setting->file->default_path = draft_name(setting->file->draft, path);
	return true;
}

static bool set_offset(const struct setting *setting)
{
	struct sfz_file *file = setting->file;
	*(setting->opcode->action == SET_NOTE_OFFSET ? &file->note_offset : &file->octave_offset) =
		(int)CLAMP(setting->number, -127, 127);
	return true;
}

static bool set_controller(const struct setting *setting)
{
	if (setting->suffix < BANK_KEYS)
		setting->file->draft->header.initial[SOURCE_CC + setting->suffix] =
			(float)CLAMP(setting->number * setting->opcode->scale, 0, 127);
	return setting->suffix < BANK_KEYS;
}

static bool set_curve_index(const struct setting *setting)
{
	bool fits = setting->number >= 0 && setting->number < SFZ_CURVES;
	setting->file->curve_index = fits ? (int)setting->number : SFZ_NO_CURVE;
	return fits;
}

static bool set_nothing(const struct setting *setting)
{
	return true;
}

static const struct {
	bool (*apply)(const struct setting *setting);
	bool takes_text;
} actions[ACTION_COUNT] = {
	[SET_VALUE] = {set_value},
	[SET_ROUTE] = {set_route},
	[SET_ROUTE_CURVE] = {set_route},
	[SET_NUMBER] = {set_number},
	[SET_KEY_NUMBER] = {set_key_number, true},
	[SET_CHOICE] = {set_choice, true},
	[SET_KEY] = {set_key, true},
	[SET_LOW] = {set_range, true},
	[SET_HIGH] = {set_range, true},
	[SET_VELOCITY_POINT] = {set_point},
	[SET_SAMPLE] = {set_sample, true},
	[SET_TITLE] = {set_label, true},
	[SET_LAYER] = {set_label, true},
	[SET_DEFAULT_PATH] = {set_default_path, true},
	[SET_NOTE_OFFSET] = {set_offset},
	[SET_OCTAVE_OFFSET] = {set_offset},
	[SET_CONTROLLER] = {set_controller},
	[SET_CURVE_INDEX] = {set_curve_index},
	[SET_CURVE_POINT] = {set_point},
	[SET_NOTHING] = {set_nothing, true},
};

static void look_up(const char *name, struct setting *setting)
{
	char key[MAX_NAME + 2] = "";
	size_t length = 0;
	for (; *name && length < MAX_NAME; name++) {
		if (*name != '_')
			key[length++] = g_ascii_tolower(*name);
	}
	size_t stem = length;
	while (stem > 0 && g_ascii_isdigit(key[stem - 1]))
		stem--;
	if (stem < length) {
		setting->suffix = (int)MIN(g_ascii_strtoull(key + stem, NULL, 10), INT16_MAX);
		memcpy(key + stem, "#", 2);
	}
	setting->opcode = g_hash_table_lookup(setting->file->opcodes, key);
}

void sfz_apply(struct sfz_file *file, struct sfz_scope *scope, const char *name, const char *value,
	       const char *place)
{
	struct setting setting = {NULL, -1, value, NAN, file, scope};
	look_up(name, &setting);
	const struct opcode *opcode = setting.opcode;
	if (!opcode || (opcode->action != SET_NOTHING && source_of(&setting) == NO_SOURCE)) {
		g_autofree char *subject = g_strconcat("opcode ", name, NULL);
		if (draft_first_mention(file->draft, subject))
			draft_warn(file->draft, "%s: unsupported opcode \"%.60s\" has no effect",
				   place, name);
		return;
	}
	if (!number_parse(value, &setting.number) || fabs(setting.number) > LARGEST_VALUE)
		setting.number = NAN;
	if ((actions[opcode->action].takes_text || !isnan(setting.number)) &&
	    actions[opcode->action].apply(&setting))
		return;
	g_autofree char *subject = g_strconcat(name, "=", value, NULL);
	if (draft_first_mention(file->draft, subject))
		draft_warn(file->draft, "%s: %.60s cannot be \"%.60s\", and has no effect", place,
			   name, value);
}
