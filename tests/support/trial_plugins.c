/* LADSPA plugins for the tests: "trial_gain", "trial_nan", and "trial_crash", which aborts as soon
 * as it hears a sound. */
#include <ladspa.h>
#include <math.h>
#include <stdlib.h>

enum {
	GAIN,
	INPUT,
	OUTPUT,
	PORT_COUNT,
};

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate)
{
	return calloc(PORT_COUNT, sizeof(float *));
}

static void connect_port(LADSPA_Handle ports, unsigned long port, LADSPA_Data *data)
{
	((float **)ports)[port] = data;
}

static void run_gain(LADSPA_Handle handle, unsigned long frames)
{
	float **ports = handle;
	for (unsigned long i = 0; i < frames; i++)
		ports[OUTPUT][i] = ports[INPUT][i] * *ports[GAIN];
}

static void run_nan(LADSPA_Handle handle, unsigned long frames)
{
	((float **)handle)[OUTPUT][0] = NAN;
}

static void run_crash(LADSPA_Handle handle, unsigned long frames)
{
	if (((float **)handle)[INPUT][frames - 1] != 0)
		abort();
}

static const LADSPA_PortDescriptor kinds[PORT_COUNT] = {
	LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT,
	LADSPA_PORT_AUDIO | LADSPA_PORT_INPUT,
	LADSPA_PORT_AUDIO | LADSPA_PORT_OUTPUT,
};
static const char *const names[PORT_COUNT] = {"Gain (linear)", "Input", "Output"};
static const LADSPA_PortRangeHint hints[PORT_COUNT] = {
	{LADSPA_HINT_BOUNDED_BELOW | LADSPA_HINT_BOUNDED_ABOVE | LADSPA_HINT_DEFAULT_LOW, 0, 2}};

#define PLUGIN(id, label, function) \
	{ \
		.UniqueID = (id), .Label = (label), .Name = "The " label " plugin", \
		.PortCount = PORT_COUNT, .PortDescriptors = kinds, .PortNames = names, \
		.PortRangeHints = hints, .instantiate = instantiate, .connect_port = connect_port, \
		.run = (function), .cleanup = free \
	}

const LADSPA_Descriptor *ladspa_descriptor(unsigned long index)
{
	static const LADSPA_Descriptor plugins[] = {PLUGIN(901, "trial_gain", run_gain),
						    PLUGIN(902, "trial_nan", run_nan),
						    PLUGIN(903, "trial_crash", run_crash)};
	return index < sizeof(plugins) / sizeof(plugins[0]) ? &plugins[index] : NULL;
}
