#include "audio/ladspa_effect.h"

#include <dlfcn.h>
#include <ladspa.h>
#include <math.h>
#include <string.h>

#include "audio/engine/dsp/smooth.h"
#include "model/error.h"
#include "model/mix.h"

#define USUAL_FOLDERS "/usr/local/lib/ladspa:/usr/lib/ladspa:/usr/lib64/ladspa"

struct control_port {
	unsigned long port;
	float low;
	float high;
	bool stepped;
	struct smooth smooth;
};

struct ladspa_effect {
	void *library;
	const LADSPA_Descriptor *descriptor;
	LADSPA_Handle instances[2]; /* the second only for a mono plugin */
	size_t input_count;
	size_t output_count;
	float *ports; /* the value of each control port */
	size_t control_count;
	struct control_port controls[MIX_MAX_PARAMS];
	float smoothing;
	bool started;
	float in[2][BLOCK_FRAMES];
	float out[2][BLOCK_FRAMES];
};

static bool is_library(const char *file, const char *name)
{
	size_t length = strcspn(name, ":");
	return strncmp(file, name, length) == 0 &&
	       (!file[length] || strcmp(file + length, ".so") == 0);
}

static bool is_called(const LADSPA_Descriptor *descriptor, const char *file, const char *name,
		      bool by_file)
{
	const char *colon = strchr(name, ':');
	g_autofree char *number = g_strdup_printf("%lu", descriptor->UniqueID);
	if (by_file)
		return is_library(file, name) &&
		       (!colon || g_strcmp0(descriptor->Label, colon + 1) == 0);
	return g_strcmp0(descriptor->Label, name) == 0 || strcmp(number, name) == 0 ||
	       (descriptor->Name && g_ascii_strcasecmp(descriptor->Name, name) == 0);
}

static bool search_library(struct ladspa_effect *effect, const char *path, const char *name,
			   bool by_file)
{
	g_autofree char *file = g_path_get_basename(path);
	if (by_file && !is_library(file, name))
		return false;
	effect->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	LADSPA_Descriptor_Function describe =
		effect->library
			? (LADSPA_Descriptor_Function)dlsym(effect->library, "ladspa_descriptor")
			: NULL;
	for (unsigned long i = 0; describe && (effect->descriptor = describe(i)); i++) {
		if (is_called(effect->descriptor, file, name, by_file))
			return true;
	}
	g_clear_pointer(&effect->library, dlclose);
	return false;
}

static int compare_paths(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

static GPtrArray *list_libraries(void)
{
	const char *variable = g_getenv("LADSPA_PATH");
	g_autofree char *all = g_strconcat(variable ? variable : "", ":", g_get_home_dir(),
					   "/.ladspa:" USUAL_FOLDERS, NULL);
	g_auto(GStrv) folders = g_strsplit(all, ":", -1);
	GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
	for (char **folder = folders; *folder; folder++) {
		g_autoptr(GDir) listing = g_dir_open(*folder, 0, NULL);
		GPtrArray *own = g_ptr_array_new();
		for (const char *file; listing && (file = g_dir_read_name(listing));) {
			if (g_str_has_suffix(file, ".so"))
				g_ptr_array_add(own, g_build_filename(*folder, file, NULL));
		}
		g_ptr_array_sort(own, compare_paths);
		g_ptr_array_extend_and_steal(paths, own);
	}
	return paths;
}

static bool find(struct ladspa_effect *effect, const char *name, GError **error)
{
	g_autoptr(GPtrArray) paths = list_libraries();
	for (int pass = 0; pass < 2; pass++) {
		for (size_t i = 0; i < paths->len; i++) {
			if (search_library(effect, paths->pdata[i], name, pass == 1))
				return true;
		}
	}
	return fail(error,
		    "it is not installed; `listplugins` shows those that are in LADSPA_PATH");
}

static struct control_port describe_port(const LADSPA_Descriptor *descriptor, unsigned long port,
					 double rate)
{
	const LADSPA_PortRangeHint *range = &descriptor->PortRangeHints[port];
	LADSPA_PortRangeHintDescriptor hints = range->HintDescriptor;
	float scale = LADSPA_IS_HINT_SAMPLE_RATE(hints) ? (float)rate : 1;
	return (struct control_port){
		.port = port,
		.low = LADSPA_IS_HINT_BOUNDED_BELOW(hints) ? range->LowerBound * scale : -FLT_MAX,
		.high = LADSPA_IS_HINT_BOUNDED_ABOVE(hints) ? range->UpperBound * scale : FLT_MAX,
		.stepped = LADSPA_IS_HINT_INTEGER(hints) || LADSPA_IS_HINT_TOGGLED(hints),
	};
}

static float default_of(const LADSPA_Descriptor *descriptor, unsigned long port, double rate)
{
	static const float fixed[] = {0, 1, 100, 440};
	LADSPA_PortRangeHintDescriptor hints = descriptor->PortRangeHints[port].HintDescriptor;
	struct control_port range = describe_port(descriptor, port, rate);
	size_t kind = (size_t)(hints & LADSPA_HINT_DEFAULT_MASK) / LADSPA_HINT_DEFAULT_MINIMUM;
	size_t first_fixed = LADSPA_HINT_DEFAULT_0 / LADSPA_HINT_DEFAULT_MINIMUM;
	if (kind >= first_fixed && kind < first_fixed + G_N_ELEMENTS(fixed))
		return fixed[kind - first_fixed];
	float share = ((float)kind - 1) / 4;
	float value = LADSPA_IS_HINT_LOGARITHMIC(hints) && range.low > 0
			      ? range.low * powf(range.high / range.low, share)
			      : range.low * (1 - share) + range.high * share;
	if (share < 0 || share > 1 || !(fabsf(value) < 1e30F))
		value = CLAMP(0, range.low, range.high);
	return range.stepped ? roundf(value) : value;
}

static bool is_kind(const LADSPA_Descriptor *descriptor, unsigned long port, int kind)
{
	return (descriptor->PortDescriptors[port] & kind) == kind;
}

static bool bind_control(struct ladspa_effect *effect, const char *name, double rate,
			 GError **error)
{
	const LADSPA_Descriptor *descriptor = effect->descriptor;
	g_autoptr(GString) known = g_string_new(NULL);
	unsigned long found = ULONG_MAX;
	for (unsigned long port = 0, rank = 0; port < descriptor->PortCount; port++) {
		if (!is_kind(descriptor, port, LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT))
			continue;
		const char *own = descriptor->PortNames[port];
		g_autofree char *number = g_strdup_printf("%lu", rank++);
		g_string_append_printf(known, "%s\"%s\"", known->len ? ", " : "", own);
		if (g_ascii_strcasecmp(own, name) == 0 || strcmp(number, name) == 0 ||
		    (found == ULONG_MAX && g_ascii_strncasecmp(own, name, strlen(name)) == 0))
			found = port;
	}
	if (found == ULONG_MAX)
		return fail(error, "it has no control \"%s\"; it has: %s", name, known->str);
	effect->controls[effect->control_count++] = describe_port(descriptor, found, rate);
	return true;
}

static bool instantiate(struct ladspa_effect *effect, size_t index, double rate, GError **error)
{
	const LADSPA_Descriptor *descriptor = effect->descriptor;
	LADSPA_Handle instance = effect->instances[index] =
		descriptor->instantiate(descriptor, (unsigned long)rate);
	if (!instance)
		return fail(error, "it refuses to start at %.0f Hz", rate);
	for (size_t port = 0, input = index, output = index; port < descriptor->PortCount; port++) {
		float *data = &effect->ports[port];
		if (is_kind(descriptor, port, LADSPA_PORT_AUDIO))
			data = is_kind(descriptor, port, LADSPA_PORT_INPUT) ? effect->in[input++]
									    : effect->out[output++];
		descriptor->connect_port(instance, port, data);
	}
	if (descriptor->activate)
		descriptor->activate(instance);
	/* One silent block here touches the pages that its first would on the audio thread. */
	descriptor->run(instance, BLOCK_FRAMES);
	return true;
}

static bool set_up(struct ladspa_effect *effect, const char *const *controls, size_t control_count,
		   double rate, GError **error)
{
	const LADSPA_Descriptor *descriptor = effect->descriptor;
	effect->ports = g_new0(float, descriptor->PortCount + 1);
	effect->smoothing = smooth_coefficient(SMOOTH_SECONDS, rate);
	for (unsigned long port = 0; port < descriptor->PortCount; port++) {
		effect->input_count +=
			is_kind(descriptor, port, LADSPA_PORT_AUDIO | LADSPA_PORT_INPUT);
		effect->output_count += is_kind(descriptor, port, LADSPA_PORT_AUDIO) &&
					!is_kind(descriptor, port, LADSPA_PORT_INPUT);
		effect->ports[port] = default_of(descriptor, port, rate);
	}
	if (effect->input_count < 1 || effect->input_count > 2 || effect->output_count < 1 ||
	    effect->output_count > 2)
		return fail(error,
			    "it has %zu inputs and %zu outputs; an effect has one or two of each",
			    effect->input_count, effect->output_count);
	for (size_t i = 0; i < MIN(control_count, MIX_MAX_PARAMS); i++) {
		if (!bind_control(effect, controls[i], rate, error))
			return false;
	}
	bool mono = effect->input_count == 1 && effect->output_count == 1;
	return instantiate(effect, 0, rate, error) &&
	       (!mono || instantiate(effect, 1, rate, error));
}

struct ladspa_effect *ladspa_effect_open(const char *name, const char *const *controls,
					 size_t control_count, double rate, GError **error)
{
	struct ladspa_effect *effect = g_new0(struct ladspa_effect, 1);
	if (!find(effect, name, error) || !set_up(effect, controls, control_count, rate, error))
		g_clear_pointer(&effect, ladspa_effect_close);
	return effect;
}

void ladspa_effect_close(struct ladspa_effect *effect)
{
	for (size_t i = 0; i < 2 && effect->instances[i]; i++) {
		if (effect->descriptor->deactivate)
			effect->descriptor->deactivate(effect->instances[i]);
		if (effect->descriptor->cleanup)
			effect->descriptor->cleanup(effect->instances[i]);
	}
	g_clear_pointer(&effect->library, dlclose);
	g_free(effect->ports);
	g_free(effect);
}

void ladspa_effect_process(struct ladspa_effect *effect, const float *values, struct signal *signal)
{
	for (size_t i = 0; i < effect->control_count; i++) {
		struct control_port *control = &effect->controls[i];
		float value = CLAMP(values[i], control->low, control->high);
		if (control->stepped || !effect->started)
			smooth_jump(&control->smooth, value);
		effect->ports[control->port] =
			smooth_step(&control->smooth, value, effect->smoothing).to;
	}
	effect->started = true;
	memcpy(effect->in, signal->samples, sizeof(effect->in));
	for (size_t i = 0; effect->input_count < effect->output_count && i < BLOCK_FRAMES; i++)
		effect->in[0][i] = 0.5F * (effect->in[0][i] + effect->in[1][i]);
	for (size_t i = 0; i < 2 && effect->instances[i]; i++)
		effect->descriptor->run(effect->instances[i], BLOCK_FRAMES);
	for (size_t side = 0; side < 2; side++)
		memcpy(signal->samples[side],
		       effect->out[effect->input_count > effect->output_count ? 0 : side],
		       sizeof(effect->out[0]));
}
