#include "loader/bank/sfz_opcodes.h"

#define PERCENT 0.01
#define MEMBER(type, member) ((int)(offsetof(struct type, member) / sizeof(float)))
#define CHOICES(...) \
	.choices = (const char *const[]) \
	{ \
		__VA_ARGS__, NULL \
	}

const struct sfz_filter sfz_filters[] = {
	{BANK_FILTER_LOW, 2}, {BANK_FILTER_HIGH, 2}, {BANK_FILTER_BAND, 2}, {BANK_FILTER_NOTCH, 2},
	{BANK_FILTER_LOW, 1}, {BANK_FILTER_HIGH, 1}, {BANK_FILTER_BAND, 1}, {BANK_FILTER_NOTCH, 1},
	{BANK_FILTER_LOW, 4}, {BANK_FILTER_HIGH, 4}, {BANK_FILTER_LOW, 6},  {BANK_FILTER_HIGH, 6},
};

static const struct opcode plain[] = {
	{"sample", SET_SAMPLE},
	{"key", SET_KEY},
	{"lokey", SET_KEY_NUMBER, SFZ_LOKEY},
	{"hikey", SET_KEY_NUMBER, SFZ_HIKEY},
	{"lovel", SET_NUMBER, SFZ_LOVEL},
	{"hivel", SET_NUMBER, SFZ_HIVEL},
	{"seqlength", SET_NUMBER, SFZ_SEQ_LENGTH},
	{"seqposition", SET_NUMBER, SFZ_SEQ_POSITION},
	{"swlokey", SET_KEY_NUMBER, SFZ_SW_LOKEY},
	{"swhikey", SET_KEY_NUMBER, SFZ_SW_HIKEY},
	{"swlast", SET_KEY_NUMBER, SFZ_SW_LAST},
	{"swdown", SET_KEY_NUMBER, SFZ_SW_DOWN},
	{"swup", SET_KEY_NUMBER, SFZ_SW_UP},
	{"swprevious", SET_KEY_NUMBER, SFZ_SW_PREVIOUS},
	{"swdefault", SET_KEY_NUMBER, SFZ_SW_DEFAULT},
	{"swvel", SET_CHOICE, SFZ_SW_VEL, CHOICES("current", "previous")},
	{"trigger", SET_CHOICE, SFZ_TRIGGER,
	 CHOICES("attack", "first", "legato", "release", "release_key")},
	{"group", SET_NUMBER, SFZ_GROUP},
	{"offby", SET_NUMBER, SFZ_OFF_BY},
	{"offmode", SET_CHOICE, SFZ_OFF_MODE, CHOICES("fast", "normal", "time")},
	{"offtime", SET_NUMBER, SFZ_OFF_TIME},
	{"polyphony", SET_NUMBER, SFZ_POLYPHONY},
	{"notepolyphony", SET_NUMBER, SFZ_NOTE_POLYPHONY},
	{"output", SET_NUMBER, SFZ_OUTPUT},

	{"end", SET_NUMBER, SFZ_END},
	{"count", SET_NUMBER, SFZ_COUNT},
	{"loopstart", SET_NUMBER, SFZ_LOOP_START},
	{"loopend", SET_NUMBER, SFZ_LOOP_END},
	{"loopmode", SET_CHOICE, SFZ_LOOP_MODE,
	 CHOICES("no_loop", "one_shot", "loop_continuous", "loop_sustain")},
	{"syncbeats", SET_VALUE, BANK_TARGET(sync_beats)},
	{"syncoffset", SET_VALUE, BANK_TARGET(sync_offset_beats)},

	{"transpose", SET_NUMBER, SFZ_TRANSPOSE},
	{"pitchkeycenter", SET_KEY_NUMBER, SFZ_KEYCENTER},
	{"pitchkeytrack", SET_NUMBER, SFZ_KEYTRACK},
	{"bendup", SET_NUMBER, SFZ_BEND_UP},
	{"benddown", SET_NUMBER, SFZ_BEND_DOWN},
	{"bendstep", SET_VALUE, BANK_TARGET(bend_step_cents)},

	{"cutoff", SET_NUMBER, SFZ_CUTOFF},
	{"filtype", SET_CHOICE, SFZ_FIL_TYPE,
	 CHOICES("lpf_2p", "hpf_2p", "bpf_2p", "brf_2p", "lpf_1p", "hpf_1p", "bpf_1p", "brf_1p",
		 "lpf_4p", "hpf_4p", "lpf_6p", "hpf_6p")},
	{"filkeycenter", SET_KEY_NUMBER, SFZ_FIL_KEYCENTER},
	{"filkeytrack", SET_NUMBER, SFZ_FIL_KEYTRACK},
	{"filveltrack", SET_ROUTE, BANK_TARGET(cutoff_cents), SOURCE_VELOCITY},
	{"filrandom", SET_ROUTE, BANK_TARGET(cutoff_cents), SOURCE_NOISE},

	{"ampkeycenter", SET_KEY_NUMBER, SFZ_AMP_KEYCENTER},
	{"ampkeytrack", SET_NUMBER, SFZ_AMP_KEYTRACK},
	{"ampveltrack", SET_NUMBER, SFZ_AMP_VELTRACK},
	{"ampvelcurve#", SET_VELOCITY_POINT},
	{"amprandom", SET_ROUTE, BANK_TARGET(volume_db), SOURCE_NOISE},
	{"rtdecay", SET_ROUTE, BANK_TARGET(volume_db), SOURCE_HELD_SECONDS, -1},
	{"pankeycenter", SET_KEY_NUMBER, SFZ_PAN_KEYCENTER},
	{"pankeytrack", SET_NUMBER, SFZ_PAN_KEYTRACK},
	{"globalvolume", SET_NUMBER, SFZ_GLOBAL_VOLUME},
	{"mastervolume", SET_NUMBER, SFZ_MASTER_VOLUME},
	{"groupvolume", SET_NUMBER, SFZ_GROUP_VOLUME},
	{"xfkeycurve", SET_CHOICE, SFZ_KEY_CURVE, CHOICES("power", "gain")},
	{"xfvelcurve", SET_CHOICE, SFZ_VEL_CURVE, CHOICES("power", "gain")},
	{"xfcccurve", SET_CHOICE, SFZ_CC_CURVE, CHOICES("power", "gain")},

	{"defaultpath", SET_DEFAULT_PATH},
	{"noteoffset", SET_NOTE_OFFSET},
	{"octaveoffset", SET_OCTAVE_OFFSET},
	{"setcc#", SET_CONTROLLER},
	{"sethdcc#", SET_CONTROLLER, .scale = 127},
	{"curveindex", SET_CURVE_INDEX},
	{"v#", SET_CURVE_POINT},
	{"masterlabel", SET_TITLE},
	{"grouplabel", SET_LAYER},
	{"regionlabel", SET_NOTHING},
	{"globallabel", SET_NOTHING},
	{"swlabel", SET_NOTHING},
	{"labelcc#", SET_NOTHING},
	{"labelkey#", SET_NOTHING},
};

/* Each is two opcodes, with "lo" and "hi" in place of the "%". */
static const struct opcode ranges[] = {
	{"%cc#", .index = SFZ_ONLY_WITHIN},
	{"%chan", .index = SFZ_ONLY_WITHIN, SOURCE_CHANNEL},
	{"%bend", .index = SFZ_ONLY_WITHIN, SOURCE_BEND},
	{"%chanaft", .index = SFZ_ONLY_WITHIN, SOURCE_PRESSURE},
	{"%polyaft", .index = SFZ_ONLY_WITHIN, SOURCE_KEY_PRESSURE},
	{"%rand", .index = SFZ_ONLY_WITHIN, SOURCE_DICE},
	{"%bpm", .index = SFZ_ONLY_WITHIN, SOURCE_BPM},
	{"on%cc#", .index = SFZ_TRIGGER_WITHIN},
	{"xfin%key", .index = SFZ_FADE_IN, SOURCE_KEY},
	{"xfin%vel", .index = SFZ_FADE_IN, SOURCE_VELOCITY},
	{"xfin%cc#", .index = SFZ_FADE_IN},
	{"xfout%key", .index = SFZ_FADE_OUT, SOURCE_KEY},
	{"xfout%vel", .index = SFZ_FADE_OUT, SOURCE_VELOCITY},
	{"xfout%cc#", .index = SFZ_FADE_OUT},
};

/* A value that each of `suffixes` can move. */
struct movable {
	const char *name;
	int target;
	double scale;
};

static const struct opcode suffixes[] = {
	{"", SET_VALUE},
	{"cc#", SET_ROUTE},
	{"oncc#", SET_ROUTE},
	{"curvecc#", SET_ROUTE_CURVE},
	{"chanaft", SET_ROUTE, .source = SOURCE_PRESSURE},
	{"polyaft", SET_ROUTE, .source = SOURCE_KEY_PRESSURE},
	{"veltrack", SET_ROUTE, .source = SOURCE_VELOCITY},
	{"random", SET_ROUTE, .source = SOURCE_NOISE},
};

static const struct movable movables[] = {
	{"volume", BANK_TARGET(volume_db)},
	{"gain", BANK_TARGET(volume_db)},
	{"amplitude", BANK_TARGET(amplitude), PERCENT},
	{"pan", BANK_TARGET(pan), PERCENT},
	{"width", BANK_TARGET(width), PERCENT},
	{"position", BANK_TARGET(position), PERCENT},
	{"tune", BANK_TARGET(pitch_cents)},
	{"pitch", BANK_TARGET(pitch_cents)},
	{"cutoff", BANK_TARGET(cutoff_cents)},
	{"resonance", BANK_TARGET(resonance_db)},
	{"delay", BANK_TARGET(delay_seconds)},
	{"offset", BANK_TARGET(offset_frames)},
};

static const struct movable envelope_members[] = {
	{"delay", MEMBER(bank_envelope, delay)},
	{"start", MEMBER(bank_envelope, start), PERCENT},
	{"attack", MEMBER(bank_envelope, attack)},
	{"hold", MEMBER(bank_envelope, hold)},
	{"decay", MEMBER(bank_envelope, decay)},
	{"sustain", MEMBER(bank_envelope, sustain), PERCENT},
	{"release", MEMBER(bank_envelope, release)},
	{NULL},
};

static const struct movable lfo_members[] = {
	{"delay", MEMBER(bank_lfo, delay)},
	{"fade", MEMBER(bank_lfo, fade)},
	{"freq", MEMBER(bank_lfo, hz)},
	{NULL},
};

static const struct movable band_members[] = {
	{"freq", MEMBER(bank_band, hz)},
	{"bw", MEMBER(bank_band, octaves)},
	{"gain", MEMBER(bank_band, gain_db)},
	{NULL},
};

static const struct {
	const char *prefix;
	const struct movable *members;
	int first;
	int depth; /* the target of its "depth", or 0 */
} families[] = {
	{"ampeg", envelope_members, BANK_TARGET(envelopes[0])},
	{"fileg", envelope_members, BANK_TARGET(envelopes[1]), BANK_TARGET(envelopes[1].to_cutoff)},
	{"pitcheg", envelope_members, BANK_TARGET(envelopes[2]),
	 BANK_TARGET(envelopes[2].to_pitch)},
	{"amplfo", lfo_members, BANK_TARGET(lfos[0]), BANK_TARGET(lfos[0].to_volume_db)},
	{"fillfo", lfo_members, BANK_TARGET(lfos[1]), BANK_TARGET(lfos[1].to_cutoff)},
	{"pitchlfo", lfo_members, BANK_TARGET(lfos[2]), BANK_TARGET(lfos[2].to_pitch)},
	{"eq1", band_members, BANK_TARGET(bands[0])},
	{"eq2", band_members, BANK_TARGET(bands[1])},
	{"eq3", band_members, BANK_TARGET(bands[2])},
};

/* Takes the name. */
static void add(GHashTable *table, char *name, struct opcode opcode)
{
	opcode.name = name;
	opcode.scale = opcode.scale != 0 ? opcode.scale : 1;
	g_hash_table_replace(table, name, g_memdup2(&opcode, sizeof(opcode)));
}

static void add_movable(GHashTable *table, const char *prefix, int first, struct movable movable)
{
	for (size_t i = 0; i < G_N_ELEMENTS(suffixes); i++)
		add(table, g_strconcat(prefix, movable.name, suffixes[i].name, NULL),
		    (struct opcode){NULL, suffixes[i].action, first + movable.target,
				    suffixes[i].source, movable.scale});
	if (prefix[0])
		add(table, g_strconcat(prefix, "vel2", movable.name, NULL),
		    (struct opcode){NULL, SET_ROUTE, first + movable.target, SOURCE_VELOCITY,
				    movable.scale});
}

static void add_range(GHashTable *table, struct opcode range)
{
	g_auto(GStrv) halves = g_strsplit(range.name, "%", 2);
	range.action = SET_LOW;
	add(table, g_strjoinv("lo", halves), range);
	range.action = SET_HIGH;
	add(table, g_strjoinv("hi", halves), range);
}

GHashTable *sfz_opcodes_create(void)
{
	GHashTable *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	for (size_t i = 0; i < G_N_ELEMENTS(movables); i++)
		add_movable(table, "", 0, movables[i]);
	for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
		for (const struct movable *member = families[i].members; member->name; member++)
			add_movable(table, families[i].prefix, families[i].first, *member);
		if (families[i].depth)
			add_movable(table, families[i].prefix, 0,
				    (struct movable){"depth", families[i].depth});
	}
	for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
		add_range(table, ranges[i]);
	for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
		add(table, g_strdup(plain[i].name), plain[i]);
	return table;
}
