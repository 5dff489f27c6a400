/* Hydrogen's drumkit.xml, in the forms of all its versions. Hydrogen's "layers" are velocity zones;
 * its "components" are what a kit calls layers. */
#include <libxml/parser.h>
#include <math.h>
#include <string.h>

#include "loader/bank/bank_file.h"
#include "loader/bank/region.h"
#include "model/error.h"
#include "model/number.h"

#define FIRST_NOTE 36
#define MAX_ITEMS 1024
/* Its envelopes are counted in frames and its filter in shares of the rate. */
#define ASSUMED_RATE 44100

struct reader {
	struct draft *draft;
	const char *folder;
	const char *file;
	const xmlNode *root;
};

/* What an instrument's sounds have in common. */
struct pad {
	const xmlNode *instrument;
	const char *title;
	int note;
	bool follows_foot;
};

static const xmlNode *find_from(const xmlNode *node, const char *name)
{
	while (node &&
	       (node->type != XML_ELEMENT_NODE || !xmlStrEqual(node->name, (const xmlChar *)name)))
		node = node->next;
	return node;
}

// NOLINTBEGIN(bugprone-macro-parentheses): `each` is being declared
#define FOR_EACH_CHILD(each, parent, name) \
	for (const xmlNode *each = find_from((parent) ? (parent)->children : NULL, name); (each); \
	     (each) = find_from((each)->next, name))
// NOLINTEND(bugprone-macro-parentheses)

static const char *text_in(const struct reader *reader, const xmlNode *parent, const char *name)
{
	const xmlNode *node = find_from(parent->children, name);
	xmlChar *content = node ? xmlNodeGetContent(node) : NULL;
	const char *text = draft_name(reader->draft, content ? g_strstrip((char *)content) : "");
	xmlFree(content);
	return text;
}

static double number_in(const struct reader *reader, const xmlNode *parent, const char *name,
			double fallback)
{
	double value = 0;
	return number_parse(text_in(reader, parent, name), &value) && fabs(value) < 1e7 ? value
											: fallback;
}

static bool is_set(const struct reader *reader, const xmlNode *parent, const char *name,
		   const char *value)
{
	return strcmp(text_in(reader, parent, name), value) == 0;
}

static double pan_of(const struct reader *reader, const xmlNode *instrument)
{
	double left = number_in(reader, instrument, "pan_L", 1);
	double right = number_in(reader, instrument, "pan_R", 1);
	double ratio = left > 0 || right > 0 ? (right - left) / fmax(left, right) : 0;
	return fmin(fmax(number_in(reader, instrument, "pan", ratio), -1), 1);
}

static void describe_instrument(const struct reader *reader, const struct pad *pad,
				struct bank_region *region)
{
	struct draft *draft = reader->draft;
	const xmlNode *node = pad->instrument;
	struct bank_values *values = &region->values;
	region->low_key = region->high_key = (uint8_t)pad->note;
	region->loop = BANK_LOOP_ONE_SHOT;
	region->group = region->off_by =
		MAX((int32_t)number_in(reader, node, "muteGroup", -1) + 1, 0);
	region->spares_own_key = !is_set(reader, node, "isStopNote", "true");
	region->key_polyphony = !region->spares_own_key;
	region->slopes[0] = SLOPE_LINEAR;
	values->amplitude = (float)fmin(
		number_in(reader, node, "volume", 1) * number_in(reader, node, "gain", 1), 1e3);
	if (is_set(reader, node, "isMuted", "true"))
		values->amplitude = 0;
	values->pan = (float)pan_of(reader, node);
	double spread_cents = 200 * number_in(reader, node, "randomPitchFactor", 0);
	values->pitch_cents =
		(float)(100 * number_in(reader, node, "pitchOffset", 0) - spread_cents / 2);
	values->envelopes[0].attack = (float)(number_in(reader, node, "Attack", 0) / ASSUMED_RATE);
	values->envelopes[0].decay = (float)(number_in(reader, node, "Decay", 0) / ASSUMED_RATE);
	values->envelopes[0].sustain = (float)number_in(reader, node, "Sustain", 1);
	region_add_channel_controls(draft);
	region_add(draft, BANK_TARGET(pitch_cents), SOURCE_NOISE, CURVE_RAW, spread_cents);
	if (!is_set(reader, node, "applyVelocity", "false"))
		region_scale(draft, SOURCE_VELOCITY, curve_of_power(draft, 1, 1));
	if (pad->follows_foot)
		region_require(draft, MIDI_CC_FOOT, (float)number_in(reader, node, "lower_cc", 0),
			       (float)number_in(reader, node, "higher_cc", 127));
	if (is_set(reader, node, "filterActive", "true")) {
		double cutoff = fmin(fmax(number_in(reader, node, "filterCutoff", 1), 1e-3), 1);
		double damping = fmax(1 - number_in(reader, node, "filterResonance", 0), 1e-2);
		region->filter = BANK_FILTER_LOW;
		values->cutoff_cents =
			(float)(1200 * log2(cutoff * ASSUMED_RATE / 2 / BANK_CUTOFF_BASE_HZ));
		values->resonance_db = (float)fmax(20 * log10(cutoff / damping), 0);
	}
}

static const char *component_name(const struct reader *reader, const xmlNode *component,
				  double *volume)
{
	const xmlNode *list = find_from(reader->root->children, "componentList");
	FOR_EACH_CHILD(each, list, "drumkitComponent")
	{
		if (is_set(reader, each, "id", text_in(reader, component, "component_id"))) {
			*volume *= number_in(reader, each, "volume", 1);
			return text_in(reader, each, "name");
		}
	}
	return text_in(reader, component, "name");
}

struct zone {
	const xmlNode *node;
	int low;
	int high;
};

static int velocity_of(double share)
{
	return (int)floor(CLAMP(share, 0, 1) * 127);
}

/* Zones of the same velocities are alternatives: in turn, by chance, or else the first alone. */
static bool choose_among_equals(const struct reader *reader, const struct pad *pad,
				const GArray *zones, size_t index, struct bank_region *region)
{
	const struct zone *all = (const struct zone *)zones->data;
	int rank = 0;
	int count = 0;
	for (size_t i = 0; i < zones->len; i++) {
		bool equal = all[i].low == all[index].low && all[i].high == all[index].high;
		count += equal;
		rank += equal && i < index;
	}
	if (is_set(reader, pad->instrument, "sampleSelectionAlgo", "ROUND_ROBIN"))
		region_take_turn(reader->draft, region, rank, count);
	else if (is_set(reader, pad->instrument, "sampleSelectionAlgo", "RANDOM"))
		region_take_chance(reader->draft, rank, count);
	else
		return rank == 0;
	return true;
}

static GArray *list_zones(const struct reader *reader, const xmlNode *component)
{
	GArray *zones = g_array_new(false, false, sizeof(struct zone));
	FOR_EACH_CHILD(layer, component, "layer")
	{
		struct zone zone = {layer, velocity_of(number_in(reader, layer, "min", 0)) + 1,
				    velocity_of(number_in(reader, layer, "max", 1))};
		g_array_append_vals(zones, &zone, zones->len < MAX_ITEMS);
	}
	if (zones->len == 0 && text_in(reader, component, "filename")[0])
		g_array_append_vals(zones, &(struct zone){component, 1, 127}, 1);
	return zones;
}

/* In old kits the instrument is its own component, and in the oldest its own layer. */
static bool read_component(const struct reader *reader, const struct pad *pad,
			   const xmlNode *component, GError **error)
{
	g_autoptr(GArray) zones = list_zones(reader, component);
	double gain = component == pad->instrument ? 1 : number_in(reader, component, "gain", 1);
	const char *name = component_name(reader, component, &gain);
	for (size_t i = 0; i < zones->len; i++) {
		const struct zone *zone = &g_array_index(zones, struct zone, i);
		g_autofree char *place =
			g_strdup_printf("%s:%ld", reader->file, xmlGetLineNo(zone->node));
		struct draft_region region = region_begin(
			reader->draft,
			draft_find_sound(reader->draft, reader->folder,
					 text_in(reader, zone->node, "filename"), place));
		describe_instrument(reader, pad, &region.region);
		region.title = pad->title;
		region.layer = name;
		region.region.low_velocity = (uint8_t)zone->low;
		region.region.high_velocity = (uint8_t)zone->high;
		double own_gain =
			zone->node == component ? 1 : number_in(reader, zone->node, "gain", 1);
		region.region.values.amplitude *= (float)fmin(gain * own_gain, 1e3);
		region.region.values.pitch_cents +=
			(float)(100 * number_in(reader, zone->node, "pitch", 0));
		if (choose_among_equals(reader, pad, zones, i, &region.region) &&
		    !region_finish(reader->draft, &region, error))
			return false;
	}
	return true;
}

static bool read_pad(const struct reader *reader, const struct pad *pad, GError **error)
{
	if (!find_from(pad->instrument->children, "instrumentComponent"))
		return read_component(reader, pad, pad->instrument, error);
	FOR_EACH_CHILD(component, pad->instrument, "instrumentComponent")
	{
		if (!read_component(reader, pad, component, error))
			return false;
	}
	return true;
}

/* The note of any member of a hi-hat group plays the one that the pedal's position picks. */
static bool read_instrument(const struct reader *reader, const GPtrArray *instruments, size_t index,
			    int note, GError **error)
{
	const xmlNode *own = instruments->pdata[index];
	double hihat = number_in(reader, own, "isHihat", -1);
	bool follows_foot = hihat >= 0 && (number_in(reader, own, "lower_cc", 0) > 0 ||
					   number_in(reader, own, "higher_cc", 127) < 127);
	for (size_t i = 0; i < instruments->len; i++) {
		struct pad pad = {instruments->pdata[i], text_in(reader, own, "name"), note,
				  follows_foot};
		bool member =
			follows_foot && number_in(reader, pad.instrument, "isHihat", -1) == hihat;
		if ((i == index || member) && !read_pad(reader, &pad, error))
			return false;
	}
	return true;
}

static bool have_own_notes(const struct reader *reader, const GPtrArray *instruments)
{
	bool taken[BANK_KEYS] = {0};
	for (size_t i = 0; i < instruments->len; i++) {
		int note = (int)number_in(reader, instruments->pdata[i], "midiOutNote", -1);
		if (note < 0 || note >= BANK_KEYS || taken[note])
			return false;
		taken[note] = true;
	}
	return true;
}

static bool read_kit(const struct reader *reader, GError **error)
{
	g_autoptr(GPtrArray) instruments = g_ptr_array_new();
	const xmlNode *list = find_from(reader->root->children, "instrumentList");
	FOR_EACH_CHILD(instrument, list, "instrument")
	g_ptr_array_add(instruments, (void *)instrument);
	if (instruments->len == 0 || instruments->len > MAX_ITEMS)
		return fail(error, "it is not a Hydrogen kit of 1 to %d instruments", MAX_ITEMS);
	bool own_notes = have_own_notes(reader, instruments);
	for (size_t i = 0; i < instruments->len; i++) {
		int note = own_notes
				   ? (int)number_in(reader, instruments->pdata[i], "midiOutNote", 0)
				   : FIRST_NOTE + (int)i;
		if (note >= BANK_KEYS)
			draft_warn(reader->draft,
				   "%s: no MIDI note is left for its last instruments",
				   reader->file);
		else if (!read_instrument(reader, instruments, i, note, error))
			return false;
	}
	return true;
}

bool hydrogen_read(struct draft *draft, const char *text, const char *path, GError **error)
{
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *file = g_path_get_basename(path);
	if (strstr(text, "<!ENTITY"))
		return fail(error, "%s: it defines XML entities, which no kit needs", file);
	xmlParserCtxt *parser = xmlNewParserCtxt();
	xmlDoc *document = xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8",
					     XML_PARSE_NONET | XML_PARSE_NOERROR |
						     XML_PARSE_NOWARNING | XML_PARSE_IGNORE_ENC);
	struct reader reader = {draft, folder, file,
				document ? xmlDocGetRootElement(document) : NULL};
	if (reader.root) {
		draft_add_only_program(draft, text_in(&reader, reader.root, "name"), folder, true);
	} else {
		const xmlError *cause = xmlCtxtGetLastError(parser);
		g_autofree char *message = g_strdup(cause ? cause->message : "it is empty");
		error_set(error, "%s:%d: %s", file, cause ? cause->line : 1, g_strstrip(message));
	}
	bool read = reader.root && read_kit(&reader, error);
	xmlFreeDoc(document);
	xmlFreeParserCtxt(parser);
	return read;
}
