#include "model/mix.h"

#include <string.h>

#include "model/error.h"
#include "model/number.h"

#define MAX_NAME 256
#define LARGEST_VALUE 1e9
#define PARAMS(params) params, G_N_ELEMENTS(params)

const struct mix_param mix_knobs[MIX_KNOB_COUNT] = {
	[MIX_LEVEL] = {"level", "Level", "", 0, 16, 1},
	[MIX_PAN] = {"pan", "Pan", "", -1, 1, 0},
	[MIX_PITCH] = {"pitch", "Pitch", "semitones", -48, 48, 0},
};

static const char *const eq_shapes[] = {"bell",    "lowshelf", "highshelf",
					"lowpass", "highpass", NULL};

static const struct mix_param eq_params[] = {
	[EQ_FREQ] = {"freq", "Frequency", "Hz", 10, 24000, 1000, "frequency"},
	[EQ_GAIN] = {"gain", "Gain", "dB", -60, 36, 0, "gain_db"},
	[EQ_Q] = {"q", "Q", "", 0.05, 40, 0.707},
	[EQ_SHAPE] = {"shape", "Shape", "", 0, EQ_HIGH_PASS, EQ_BELL, .choices = eq_shapes},
};

static const struct mix_param compressor_params[] = {
	[SQUEEZE_THRESHOLD] = {"threshold", "Threshold", "dB", -80, 0, -18, "threshold_db"},
	[SQUEEZE_RATIO] = {"ratio", "Ratio", "", 1, 100, 4},
	[SQUEEZE_ATTACK] = {"attack", "Attack", "ms", 0, 1000, 10, "attack_ms"},
	[SQUEEZE_RELEASE] = {"release", "Release", "ms", 0, 5000, 100, "release_ms"},
	[SQUEEZE_MAKEUP] = {"makeup", "Make-up", "dB", -24, 36, 0, "gain"},
};

static const struct mix_param reverb_params[] = {
	[ROOM_MIX] = {"mix", "Mix", "", 0, 1, 0.25, "wet|drywet"},
	[ROOM_SIZE] = {"size", "Size", "", 0, 1, 0.4, "room"},
	[ROOM_DECAY] = {"decay", "Decay", "s", 0.05, 60, 1.5, "time"},
};

static const struct mix_param delay_params[] = {
	[ECHO_MIX] = {"mix", "Mix", "", 0, 1, 0.3, "wet|drywet"},
	[ECHO_TIME] = {"time", "Time", "s", 0.001, 4, 0.25},
	[ECHO_BEATS] = {"beats", "Beats", "beats", 0, 8, 0},
	[ECHO_FEEDBACK] = {"feedback", "Feedback", "", 0, 1, 0.3, "fb"},
};

static const struct mix_param drive_params[] = {
	[SATURATE_GAIN] = {"gain", "Gain", "dB", 0, 40, 18, "drive"},
	[SATURATE_MIX] = {"mix", "Mix", "", 0, 1, 1, "wet|drywet"},
};

const struct mix_effect mix_effects[MIX_EFFECT_COUNT] = {
	[MIX_EQ] = {"eq", "equalizer|parametric_eq", PARAMS(eq_params)},
	[MIX_COMPRESSOR] = {"compressor", "compress", PARAMS(compressor_params)},
	[MIX_REVERB] = {"reverb", NULL, PARAMS(reverb_params)},
	[MIX_DELAY] = {"delay", "echo", PARAMS(delay_params)},
	[MIX_DRIVE] = {"drive", "distort", PARAMS(drive_params)},
	[MIX_LADSPA] = {"ladspa"},
};

static bool is_called(const char *name, const char *aliases, const char *given)
{
	g_auto(GStrv) others = g_strsplit(aliases ? aliases : "", "|", -1);
	g_autofree char *lower = g_ascii_strdown(given, -1);
	return strcmp(name, lower) == 0 || g_strv_contains((const char *const *)others, lower);
}

int mix_find_effect(const char *name)
{
	for (int i = 0; i < MIX_EFFECT_COUNT; i++) {
		if (is_called(mix_effects[i].name, mix_effects[i].aliases, name))
			return i;
	}
	return -1;
}

int mix_find_param(const struct mix_effect *effect, const char *name)
{
	for (int i = 0; i < effect->param_count; i++) {
		if (is_called(effect->params[i].name, effect->params[i].aliases, name))
			return i;
	}
	return -1;
}

struct mix_param mix_effect_param(const struct mix_effect *effect, size_t index, const char *name)
{
	return index < (size_t)effect->param_count
		       ? effect->params[index]
		       : (struct mix_param){name, name, "", -LARGEST_VALUE, LARGEST_VALUE};
}

GHashTable *mix_changes_parse(const char *text)
{
	GHashTable *changes = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	g_auto(GStrv) words = g_strsplit(text, " ", MIX_MAX_CHANGES + 1);
	for (char **word = words; *word; word++) {
		char *equals = strchr(*word, '=');
		double value = 0;
		char *name = equals && number_parse(equals + 1, &value)
				     ? g_uri_unescape_segment(*word, equals, NULL)
				     : NULL;
		if (name)
			g_hash_table_replace(changes, name, g_memdup2(&value, sizeof(value)));
	}
	return changes;
}

double mix_changed(GHashTable *changes, const char *path, const struct mix_param *param,
		   double preset)
{
	if (g_hash_table_size(changes) == 0)
		return preset;
	g_autofree char *name = g_strconcat(path, ".", param->name, NULL);
	const double *value = g_hash_table_lookup(changes, name);
	return value ? CLAMP(*value, param->min, param->max) : preset;
}

char *mix_effect_path(const char *strip_path, size_t index)
{
	return g_strdup_printf("%s.fx.%zu", strip_path, index);
}

static bool limit_value(const char *name, double *value, GError **error)
{
	const char *last = strrchr(name, '.');
	*value = CLAMP(*value, -LARGEST_VALUE, LARGEST_VALUE);
	if (strlen(name) <= MAX_NAME &&
	    g_regex_match_simple(".\\.fx\\.\\d+\\..", name, G_REGEX_RAW, 0))
		return true;
	for (int i = 0; last && last > name && strlen(name) <= MAX_NAME && i < MIX_KNOB_COUNT;
	     i++) {
		if (strcmp(last + 1, mix_knobs[i].name) == 0) {
			*value = CLAMP(*value, mix_knobs[i].min, mix_knobs[i].max);
			return true;
		}
	}
	return fail(error,
		    "\"" MIX_PREFIX "%.80s\" is not in a mixer; write " MIX_PREFIX
		    "STRIP.level, .pan, .pitch or .fx.N.PARAMETER",
		    name);
}

bool mix_change(char **text, const char *name, double value, GError **error)
{
	if (!limit_value(name, &value, error))
		return false;
	g_autofree char *escaped = g_uri_escape_string(name, NULL, false);
	g_autofree char *start = g_strconcat(escaped, "=", NULL);
	g_auto(GStrv) words = g_strsplit(*text, " ", -1);
	g_autoptr(GString) changed = g_string_new(NULL);
	size_t count = 0;
	for (char **word = words; *word; word++) {
		if (!**word || g_str_has_prefix(*word, start))
			continue;
		g_string_append_printf(changed, "%s ", *word);
		count++;
	}
	if (count >= MIX_MAX_CHANGES)
		return fail(error, "a mixer keeps at most %d changes; save them to its preset",
			    MIX_MAX_CHANGES);
	g_free(*text);
	*text = g_strconcat(changed->str, start, number_format(value).text, NULL);
	return true;
}
