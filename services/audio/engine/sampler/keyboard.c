#include "audio/engine/sampler/keyboard.h"

#include <string.h>

#define MIDI_MAX 127
#define PEDAL_DOWN 64

enum {
	CC_MODULATION = 1,
	CC_DATA_ENTRY = 6,
	CC_EXPRESSION = 11,
	CC_SUSTAIN = 64,
	CC_SOSTENUTO = 66,
	CC_NRPN_FINE = 98,
	CC_NRPN = 99,
	CC_RPN_FINE = 100,
	CC_RPN = 101,
	CC_SOUND_OFF = 120,
	CC_RESET = 121,
	CC_NOTES_OFF = 123,
};

/* A moment at which regions may start. */
struct occasion {
	struct stroke stroke;
	unsigned triggers; /* a bit for each enum bank_trigger */
	int list;
	int controller;
	bool rings_out;
	int64_t frame;
};

void keyboard_use(struct keyboard *keyboard, const struct rig *rig)
{
	keyboard->rig = rig;
	memset(keyboard->counts, 0, sizeof(keyboard->counts));
	for (size_t i = 0; rig && i < SOURCE_KEY_DOWN; i++) {
		if (!keyboard->touched[i])
			keyboard->controllers.sources[i] = rig->bank.header->initial[i];
	}
}

static bool has_its_turn(struct keyboard *keyboard, const struct bank_region *region)
{
	if (region->turns == 1)
		return true;
	if (keyboard->counted_serials[region->counter] != keyboard->serial) {
		keyboard->counted_serials[region->counter] = keyboard->serial;
		keyboard->counts[region->counter]++;
	}
	return (keyboard->counts[region->counter] - 1) % region->turns == region->turn;
}

static void try_region(struct keyboard *keyboard, const struct bank_region *region,
		       const struct occasion *occasion, const struct block *block)
{
	struct stroke stroke = occasion->stroke;
	if (!(occasion->triggers & 1U << region->trigger) ||
	    (region->trigger == TRIGGER_CONTROLLER && region->controller != occasion->controller))
		return;
	if (region->trigger == TRIGGER_CONTROLLER)
		stroke.key = region->low_key;
	if (region->previous_velocity && keyboard->previous_velocity > 0)
		stroke.velocity = keyboard->previous_velocity;
	float velocity = fmaxf(roundf(stroke.velocity), 1);
	if (!has_its_turn(keyboard, region) || velocity < (float)region->low_velocity ||
	    velocity > (float)region->high_velocity ||
	    !conditions_hold(&keyboard->rig->bank, region, &keyboard->controllers, &stroke))
		return;
	struct voice *voice = choir_admit(&keyboard->choir, keyboard->rig, region, &stroke,
					  occasion->frame, block->rate);
	if (!voice)
		return;
	voice_start(voice, keyboard->rig, region, &keyboard->controllers, &stroke, occasion->frame,
		    block);
	bool keyless = region->trigger >= TRIGGER_RELEASE;
	voice->ignores_key = keyless || region->loop == BANK_LOOP_ONE_SHOT ||
			     (occasion->rings_out && region->loop == BANK_LOOP_NONE);
	/* No key would ever end it. */
	if (keyless && voice->head.laps_left == ENDLESS_LAPS)
		voice->head.laps_left = 0;
}

static void start_regions(struct keyboard *keyboard, struct occasion *occasion,
			  const struct block *block)
{
	const struct rig *rig = keyboard->rig;
	if (!rig)
		return;
	occasion->stroke.serial = ++keyboard->serial;
	keyboard->controllers.sources[SOURCE_BPM] = (float)block->bpm;
	struct bank_span list = rig->lists[occasion->list];
	for (uint32_t i = 0; i < list.count; i++)
		try_region(keyboard, &rig->bank.regions[rig->listed[list.first + i]], occasion,
			   block);
}

static bool is_legato(const struct keyboard *keyboard, int pressed)
{
	for (int i = 0; i < BANK_KEYS; i++) {
		bool is_switch = keyboard->rig && keyboard->rig->bank.header->switches[i];
		if (i != pressed && keyboard->keys[i].down && !is_switch)
			return true;
	}
	return false;
}

/* Events carry 0..1. Whole MIDI values come back exactly. */
static float to_midi(float value)
{
	return roundf(CLAMP(value, 0, 1) * MIDI_MAX * 1024) / 1024;
}

void keyboard_press(struct keyboard *keyboard, const struct event *event, float key, bool rings_out,
		    const struct block *block)
{
	if (!(key > -0.5F && key < MIDI_MAX + 0.5F))
		return;
	int index = (int)lroundf(key);
	float *sources = keyboard->controllers.sources;
	struct occasion occasion = {
		.stroke = {.key = index,
			   .detune_cents = 100 * (key - (float)index),
			   .velocity = to_midi(event->note.velocity),
			   .channel = (float)event->channel + 1},
		.triggers = 1U << TRIGGER_ATTACK |
			    1U << (is_legato(keyboard, index) ? TRIGGER_LEGATO : TRIGGER_FIRST),
		.list = index,
		.rings_out = rings_out,
		.frame = block->frame + event->offset,
	};
	sources[SOURCE_KEY_DOWN + index] = 1;
	keyboard->controllers.key_pressures[index] = 0;
	if (keyboard->rig && keyboard->rig->bank.header->switches[index])
		sources[SOURCE_SWITCH] = (float)index;
	start_regions(keyboard, &occasion, block);
	keyboard->keys[index] = (struct key){
		.stroke = occasion.stroke,
		.frame = occasion.frame,
		.asked = event->note.key,
		.relative = event->note.relative,
		.down = true,
		.sounding = true,
		.caught = keyboard->keys[index].caught,
	};
	sources[SOURCE_PREVIOUS_KEY] = (float)index;
	keyboard->previous_velocity = occasion.stroke.velocity;
}

static void start_release_regions(struct keyboard *keyboard, const struct key *key,
				  enum bank_trigger trigger, int64_t frame,
				  const struct block *block)
{
	struct occasion occasion = {key->stroke, 1U << trigger, key->stroke.key, .frame = frame};
	occasion.stroke.held_seconds = (float)(frame - key->frame) / block->rate;
	start_regions(keyboard, &occasion, block);
}

static void damp_if_free(struct keyboard *keyboard, struct key *key, int64_t frame,
			 const struct block *block)
{
	if (!key->sounding || key->down || key->caught ||
	    keyboard->controllers.sources[CC_SUSTAIN] >= PEDAL_DOWN)
		return;
	key->sounding = false;
	for (size_t i = 0; i < keyboard->choir.count; i++) {
		struct voice *voice = &keyboard->choir.voices[i];
		if (voice->stroke.key == key->stroke.key && !voice->ignores_key)
			voice_release(voice, frame, block->rate);
	}
	start_release_regions(keyboard, key, TRIGGER_RELEASE, frame, block);
}

static void lift(struct keyboard *keyboard, struct key *key, int64_t frame,
		 const struct block *block)
{
	if (!key->down)
		return;
	key->down = false;
	keyboard->controllers.sources[SOURCE_KEY_DOWN + key->stroke.key] = 0;
	start_release_regions(keyboard, key, TRIGGER_KEY_UP, frame, block);
	damp_if_free(keyboard, key, frame, block);
}

void keyboard_lift(struct keyboard *keyboard, const struct event *event, const struct block *block)
{
	for (struct key *key = keyboard->keys; key < keyboard->keys + BANK_KEYS; key++) {
		if (key->asked == event->note.key && key->relative == event->note.relative)
			lift(keyboard, key, block->frame + event->offset, block);
	}
}

static void reset_controllers(struct keyboard *keyboard)
{
	static const int reset[] = {CC_MODULATION, CC_EXPRESSION, CC_SUSTAIN,     CC_SOSTENUTO,
				    CC_RPN,        SOURCE_BEND,   SOURCE_PRESSURE};
	for (size_t i = 0; keyboard->rig && i < G_N_ELEMENTS(reset); i++)
		keyboard->controllers.sources[reset[i]] =
			keyboard->rig->bank.header->initial[reset[i]];
}

static void set_source(struct keyboard *keyboard, int source, float value)
{
	keyboard->controllers.sources[source] = value;
	keyboard->touched[source] = true;
}

/* What a controller means beyond being a source. */
static void obey(struct keyboard *keyboard, int number, float value, int64_t frame,
		 const struct block *block)
{
	float *sources = keyboard->controllers.sources;
	if (number == CC_NRPN || number == CC_NRPN_FINE)
		set_source(keyboard, CC_RPN, MIDI_MAX);
	if (number == CC_DATA_ENTRY && keyboard->touched[CC_RPN] && sources[CC_RPN] == 0 &&
	    sources[CC_RPN_FINE] == 0)
		set_source(keyboard, SOURCE_BEND_RANGE, value);
	if (number == CC_RESET)
		reset_controllers(keyboard);
	for (size_t i = 0; number == CC_SOUND_OFF && i < keyboard->choir.count; i++)
		voice_fade(&keyboard->choir.voices[i], frame, VOICE_FADE_SECONDS, block->rate);
	for (struct key *key = keyboard->keys; key < keyboard->keys + BANK_KEYS; key++) {
		key->caught &= sources[CC_SOSTENUTO] >= PEDAL_DOWN;
		if (number >= CC_NOTES_OFF && number <= MIDI_MAX)
			lift(keyboard, key, frame, block);
		damp_if_free(keyboard, key, frame, block);
	}
}

void keyboard_control(struct keyboard *keyboard, const struct event *event,
		      const struct block *block)
{
	G_STATIC_ASSERT(CC_BEND == (int)SOURCE_BEND && CC_PRESSURE == (int)SOURCE_PRESSURE);
	int number = event->cc.number;
	float value = to_midi(event->cc.value);
	keyboard->moved = true;
	if (number >= CC_KEY_PRESSURE && number < CC_KEY_PRESSURE + BANK_KEYS)
		keyboard->controllers.key_pressures[number - CC_KEY_PRESSURE] = value;
	if (number < 0 || number > CC_PRESSURE)
		return;
	bool catches = number == CC_SOSTENUTO && value >= PEDAL_DOWN &&
		       keyboard->controllers.sources[CC_SOSTENUTO] < PEDAL_DOWN;
	for (size_t i = 0; catches && i < BANK_KEYS; i++)
		keyboard->keys[i].caught = keyboard->keys[i].down;
	set_source(keyboard, number, value);
	struct occasion occasion = {
		.stroke = {.velocity = MIDI_MAX, .channel = (float)event->channel + 1},
		.triggers = 1U << TRIGGER_CONTROLLER,
		.list = RIG_CONTROLLER_LIST,
		.controller = number,
		.frame = block->frame + event->offset,
	};
	obey(keyboard, number, value, occasion.frame, block);
	start_regions(keyboard, &occasion, block);
}

void keyboard_settle(struct keyboard *keyboard, const struct block *block)
{
	for (size_t i = 0; keyboard->moved && i < keyboard->choir.count; i++) {
		struct voice *voice = &keyboard->choir.voices[i];
		if (voice->rig == keyboard->rig)
			voice_follow(voice, &keyboard->controllers, block->rate);
	}
	keyboard->moved = false;
}
