/* The order and the constants are those of channels that FL Studio 20 saved. */
#include "launcher/export/flp_channel.h"

#include "launcher/export/flp_event.h"

enum {
	FLP_CHANNEL_ENABLED = 0,
	FLP_CHANNEL_LOOPS = 20,
	FLP_CHANNEL_TYPE = 21,
	FLP_CHANNEL_INSERT = 22,
	FLP_CHANNEL = 64,
	FLP_CHANNEL_COLOR = 128,
	FLP_CHANNEL_ROOT_KEY = 135,
	FLP_CHANNEL_FLAGS = 143,
	FLP_CHANNEL_ICON = 155,
	FLP_CHANNEL_SAMPLE_PATH = 196,
	FLP_CHANNEL_PLUGIN = 201,
	FLP_CHANNEL_NAME = 203,
	FLP_CHANNEL_DELAY = 209,
	FLP_CHANNEL_WINDOW = 212,
	FLP_CHANNEL_PARAMETERS = 215,
	FLP_CHANNEL_ENVELOPE = 218,
	FLP_CHANNEL_LEVELS = 219,
	FLP_CHANNEL_POLYPHONY = 221,
	FLP_CHANNEL_TRACKING = 228,
	FLP_CHANNEL_LEVEL_OFFSETS = 229,
};

#define ENVELOPES 5
#define VOLUME_ENVELOPE 1
#define PARAMETERS_BYTES 158
#define USUAL_ROOT_KEY 60
#define SHORTEST_TIME 100
#define USUAL_TIME 20000
#define LONGEST_TIME 65536
#define LONGEST_TIME_SECONDS 20.0

/* What differs between a sampler and an audio clip. */
struct channel_kind {
	uint8_t type;
	uint8_t icon;
	uint8_t flags;
	int32_t parameters[5];
};

static const struct channel_kind kinds[] = {
	[SOURCE_PATTERN] = {0, 0, 10, {-1, 1, 1, -1, 0}},
	[SOURCE_AUDIO] = {4, 0x4b, 2, {140, 0, 3, 0, 1}},
};

/* The sampler's precomputed effects, all at rest. */
static const struct flp_constant effects[] = {
	{138, 0x800080}, {139, 0x10000}, {89, 0},         {97, 128}, {69, 128},
	{86, 256},       {71, 1024},     {83, 0},         {74, 0},   {75, 0},
	{76, 0},         {85, 2048},     {131, 0x800000}, {70, 0},
};

/* No cut groups, no layer, the first display group, not locked. */
static const struct flp_constant grouping[] = {{132, 0}, {144, 0}, {145, 0}, {32, 0}};

static void put_parameters(GByteArray *out, const int32_t *own)
{
	flp_record_event(out, FLP_CHANNEL_PARAMETERS, PARAMETERS_BYTES,
			 FLP_FIELDS({0, 4, own[0]}, {8, 1, 1}, {11, 1, own[1]}, {12, 4, -1},
				    {16, 4, 60}, {20, 4, FLP_ONE_F32}, {24, 4, FLP_ONE_F32},
				    {28, 4, FLP_ONE_F32}, {32, 4, FLP_ONE_F32},
				    {36, 4, FLP_ONE_F32}, {44, 4, own[2]}, {48, 4, own[3]},
				    {52, 4, 1024}, {56, 4, 48}, {62, 1, 1}, {64, 4, 1447},
				    {72, 4, 256}, {83, 1, own[4]}, {92, 4, 1}, {112, 4, 2},
				    {116, 4, -2}, {120, 4, -1}, {136, 8, 0x3ff0000000000000},
				    {152, 4, -1}, {156, 1, 1}, {157, 1, 1}));
}

/* The knob's scale is not documented. This estimate rises from nothing to LONGEST_TIME_SECONDS. */
static int32_t time_knob(double seconds)
{
	double knob = LONGEST_TIME * pow(seconds / LONGEST_TIME_SECONDS, 0.25);
	return (int32_t)CLAMP(knob, SHORTEST_TIME, LONGEST_TIME);
}

/* A sampler ignores the ends of notes unless its volume envelope is on. The sample has the attack
 * and the decay in it, so that envelope is only a gate with a release. */
static void put_envelope(GByteArray *out, const struct song_channel *channel, int index)
{
	bool volume = index == VOLUME_ENVELOPE;
	bool gate = volume && channel->gated;
	int32_t attack = gate ? SHORTEST_TIME : USUAL_TIME;
	int32_t release = gate ? time_knob(channel->release_seconds) : USUAL_TIME;
	flp_record_event(out, FLP_CHANNEL_ENVELOPE, 68,
			 FLP_FIELDS({0, 4, volume ? 4 : 0}, {4, 4, gate}, {8, 4, SHORTEST_TIME},
				    {12, 4, attack}, {16, 4, attack}, {20, 4, 30000},
				    {24, 4, gate ? 128 : 50}, {28, 4, release},
				    {36, 4, SHORTEST_TIME}, {40, 4, USUAL_TIME}, {48, 4, 32950},
				    {64, 4, volume ? -101 : 0}));
}

void flp_channel_encode(GByteArray *out, const struct song *song, guint index)
{
	const struct song_channel *channel = SONG_AT(song, channel, index);
	const struct channel_kind *kind = &kinds[channel->source_type];
	flp_number(out, FLP_CHANNEL, index);
	flp_number(out, FLP_CHANNEL_TYPE, kind->type);
	flp_text(out, FLP_CHANNEL_PLUGIN, "");
	flp_record_event(out, FLP_CHANNEL_WINDOW, 52,
			 FLP_FIELDS({8, 4, -1}, {16, 4, 80}, {36, 4, 188}, {40, 4, 230}));
	flp_text(out, FLP_CHANNEL_NAME, channel->name);
	flp_number(out, FLP_CHANNEL_ICON, kind->icon);
	flp_number(out, FLP_CHANNEL_COLOR, flp_color(SONG_AT(song, track, channel->track)->color));
	flp_number(out, FLP_CHANNEL_ENABLED, 1);
	flp_record_event(out, FLP_CHANNEL_DELAY, 20,
			 FLP_FIELDS({4, 4, 6400}, {12, 4, 4}, {16, 4, 144}));
	flp_constants(out, effects, G_N_ELEMENTS(effects));
	flp_number(out, FLP_CHANNEL_INSERT, channel->track + 1);
	flp_record_event(out, FLP_CHANNEL_LEVELS, 24,
			 FLP_FIELDS({0, 4, 6400}, {4, 4, 10000}, {12, 4, 256}));
	flp_record_event(out, FLP_CHANNEL_LEVEL_OFFSETS, 20, FLP_FIELDS({4, 4, 12800}));
	flp_record_event(out, FLP_CHANNEL_POLYPHONY, 9, FLP_FIELDS({4, 4, 500}));
	put_parameters(out, kind->parameters);
	flp_constants(out, grouping, G_N_ELEMENTS(grouping));
	flp_record_event(out, FLP_CHANNEL_TRACKING, 16, FLP_FIELDS({0, 4, 100}));
	flp_record_event(out, FLP_CHANNEL_TRACKING, 16, FLP_FIELDS({0, 4, USUAL_ROOT_KEY}));
	for (int i = 0; i < ENVELOPES; i++)
		put_envelope(out, channel, i);
	flp_number(out, FLP_CHANNEL_FLAGS, kind->flags);
	flp_number(out, FLP_CHANNEL_LOOPS, 0);
	flp_text(out, FLP_CHANNEL_SAMPLE_PATH, channel->file);
	if (lround(channel->pitch) != USUAL_ROOT_KEY)
		flp_number(out, FLP_CHANNEL_ROOT_KEY, (uint32_t)lround(channel->pitch));
}
