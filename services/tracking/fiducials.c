#include "tracking/fiducials.h"

#include <string.h>

#include "model/error.h"

#define SECTION "tracking.fiducials"

/* The ids of Reactable's own demo patch; each type runs on to where the next begins. */
static const char *const usual[][2] = {
	{"0", "Tonalizer"},
	{"1", "Volume"},
	{"2", "Tempo"},
	{"3", "Accelerometer"},
	{"4", "LFO sine"},
	{"5-7", "Sequencer sequencer"},
	{"8-9", "Filter lowpass"},
	{"10", "Delay pingpong"},
	{"11", "Delay feedback"},
	{"12-13", "Modulator ringmod"},
	{"14-19", "WaveShaper distort"},
	{"20-23", "Input"},
	{"24-45", "Loop loop"},
	{"46", "Oscillator saw"},
	{"47", "Oscillator sine"},
	{"48", "Sampleplay drum"},
	{"49", "Sampleplay synth"},
};

static bool read_ids(struct fiducial_range *range, const char *text, GError **error)
{
	g_auto(GStrv) ends = g_strsplit(text, "-", 2);
	guint64 first = 0;
	guint64 last = 0;
	if (!ends[0] ||
	    !g_ascii_string_to_unsigned(g_strstrip(ends[0]), 10, 0, INT32_MAX, &first, NULL) ||
	    !g_ascii_string_to_unsigned(g_strstrip(ends[ends[1] ? 1 : 0]), 10, first, INT32_MAX,
					&last, NULL))
		return fail(error, "the key must be an id such as 50, or a range such as 50-59");
	range->first = (int32_t)first;
	range->last = (int32_t)last;
	return true;
}

static bool read_type(struct fiducial_range *range, const char *text, GError **error)
{
	range->type = catalog_find_type(text);
	const char *space = strrchr(text, ' ');
	if (range->type == TYPE_UNKNOWN && space) {
		g_autofree char *type = g_strndup(text, (size_t)(space - text));
		range->type = catalog_find_type(type);
		range->subtype = catalog_find_subtype(catalog_type(range->type), space + 1);
	}
	bool known = range->type != TYPE_UNKNOWN && range->type != TYPE_OUTPUT;
	if ((known && range->subtype >= 0) || g_ascii_strcasecmp(text, "none") == 0)
		return true;
	return fail(error,
		    "\"%s\" is not a type of tangible; write it as \"Filter\", \"Filter hipass\" "
		    "or \"none\"",
		    text);
}

static bool add_range(GArray *ranges, const char *ids, const char *type, GError **error)
{
	struct fiducial_range range = {0};
	if (!read_ids(&range, ids, error) || !read_type(&range, type, error)) {
		g_prefix_error(error, SECTION ".%s: ", ids);
		return false;
	}
	g_array_append_val(ranges, range);
	return true;
}

GArray *fiducials_read(const struct settings *settings, GError **error)
{
	g_autoptr(GArray) ranges = g_array_new(false, false, sizeof(struct fiducial_range));
	for (size_t i = 0; i < G_N_ELEMENTS(usual); i++) {
		if (!add_range(ranges, usual[i][0], usual[i][1], error))
			return NULL;
	}
	g_auto(GStrv) names = settings_names(settings, SECTION);
	for (char **name = names; *name; name++) {
		g_autofree char *key = g_strconcat(SECTION ".", *name, NULL);
		if (!add_range(ranges, *name, settings_text(settings, key), error))
			return NULL;
	}
	return g_steal_pointer(&ranges);
}

struct fiducial_range fiducials_find(const GArray *ranges, int32_t id)
{
	for (size_t i = ranges->len; i-- > 0;) {
		struct fiducial_range range = g_array_index(ranges, struct fiducial_range, i);
		if (id >= range.first && id <= range.last)
			return range;
	}
	return (struct fiducial_range){id, id, TYPE_UNKNOWN};
}
