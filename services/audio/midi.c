#include "audio/midi.h"

#define TOP 127.0F
#define CC_SUSTAIN 64
#define CC_SOUND_OFF 120
#define CC_NOTES_OFF 123
#define PEDAL_DOWN 64
#define BEND_CENTRE 8192

enum status {
	NOTE_OFF = 0x80,
	NOTE_ON = 0x90,
	KEY_PRESSURE = 0xa0,
	CONTROLLER = 0xb0,
	PROGRAM = 0xc0,
	PRESSURE = 0xd0,
	BEND = 0xe0,
	SYSTEM = 0xf0,
	REAL_TIME = 0xf8,
};

void midi_init(struct midi_input *midi)
{
	for (size_t channel = 0; channel < MIDI_CHANNELS; channel++) {
		atomic_store(&midi->targets[channel], NO_ID);
		midi->sustained[channel] = NO_ID;
		for (size_t key = 0; key < MIDI_KEYS; key++)
			midi->sounding[channel][key] = NO_ID;
	}
}

/* How well a tangible suits a channel; 0 for not at all. */
static int suitability(const struct tangible *tangible, bool drums)
{
	if (tangible->docked)
		return 0;
	if (tangible->type == TYPE_SAMPLEPLAY)
		return (tangible->subtype == SAMPLEPLAY_DRUM) == drums ? 4 : 3;
	if (tangible->type == TYPE_OSCILLATOR)
		return 2;
	return tangible->type == TYPE_LOOP && tangible->subtype == LOOP_ONESHOT;
}

/* Of two that suit equally, the lower id. */
static int32_t best_target(const struct scene *scene, bool drums)
{
	int32_t best = NO_ID;
	int most = 0;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		int own = suitability(tangible, drums);
		if (own > most || (own == most && tangible->id < best)) {
			most = own;
			best = tangible->id;
		}
	}
	return best;
}

void midi_route(struct midi_input *midi, const struct scene *scene, const int32_t *chosen)
{
	int32_t best[2] = {best_target(scene, false), best_target(scene, true)};
	for (size_t channel = 0; channel < MIDI_CHANNELS; channel++)
		atomic_store(&midi->targets[channel], chosen[channel] != NO_ID
							      ? chosen[channel]
							      : best[channel == MIDI_DRUM_CHANNEL]);
}

size_t midi_parse(const uint8_t *bytes, size_t size, uint32_t offset, struct midi_message *messages,
		  size_t count, size_t capacity)
{
	struct midi_message message = {.offset = offset};
	size_t filled = 0;
	for (size_t i = 0; i < size && count < capacity; i++) {
		if (bytes[i] >= REAL_TIME)
			continue;
		if (bytes[i] >= NOTE_OFF) {
			message = (struct midi_message){offset, {bytes[i]}};
			filled = bytes[i] < SYSTEM;
		} else if (filled) {
			message.bytes[filled++] = bytes[i];
		}
		int status = message.bytes[0] & SYSTEM;
		if (filled == (status == PROGRAM || status == PRESSURE ? 2 : 3)) {
			messages[count++] = message;
			filled = 1;
		}
	}
	return count;
}

/* Where and when a channel's message plays. */
struct address {
	struct engine *engine;
	int64_t frame;
	uint8_t channel;
	int32_t target;
};

static void send(const struct address *address, int32_t id, struct event event)
{
	event.channel = address->channel;
	if (id != NO_ID)
		engine_schedule(address->engine, &(struct timed_event){address->frame, id, event});
}

static void send_controller(const struct address *address, int32_t id, int number, float value)
{
	send(address, id, (struct event){.kind = EVENT_CC, .cc = {number, value / TOP}});
}

static void play_key(struct midi_input *midi, const struct address *address, int key, int velocity)
{
	int32_t *sounding = &midi->sounding[address->channel][key];
	struct note note = {.key = (float)key, .velocity = (float)velocity / TOP};
	if (velocity == 0 || *sounding != address->target)
		send(address, *sounding,
		     (struct event){.kind = EVENT_NOTE_OFF, .note.key = note.key});
	*sounding = velocity ? address->target : NO_ID;
	send(address, *sounding, (struct event){.kind = EVENT_NOTE_ON, .note = note});
}

static void play_controller(struct midi_input *midi, const struct address *address, int number,
			    int value)
{
	int32_t *sustained = &midi->sustained[address->channel];
	if (number == CC_SUSTAIN && *sustained != address->target)
		send_controller(address, *sustained, CC_SUSTAIN, 0);
	if (number == CC_SUSTAIN)
		*sustained = value >= PEDAL_DOWN ? address->target : NO_ID;
	send_controller(address, address->target, number, (float)value);
	for (int key = 0; (number == CC_SOUND_OFF || number >= CC_NOTES_OFF) && key < MIDI_KEYS;
	     key++)
		play_key(midi, address, key, 0);
}

static void play_message(struct midi_input *midi, const struct address *address,
			 const uint8_t *bytes)
{
	switch (bytes[0] & SYSTEM) {
	case NOTE_OFF:
		play_key(midi, address, bytes[1], 0);
		break;
	case NOTE_ON:
		play_key(midi, address, bytes[1], bytes[2]);
		break;
	case KEY_PRESSURE:
		send_controller(address, address->target, CC_KEY_PRESSURE + bytes[1], bytes[2]);
		break;
	case CONTROLLER:
		play_controller(midi, address, bytes[1], bytes[2]);
		break;
	case PRESSURE:
		send_controller(address, address->target, CC_PRESSURE, bytes[1]);
		break;
	case BEND:
		send_controller(
			address, address->target, CC_BEND,
			bend_as_controller((float)((bytes[2] << 7 | bytes[1]) - BEND_CENTRE)));
		break;
	default:
		break;
	}
}

/* A cycle that starts within a block finds its first frames already made. At such a quantum every
 * message waits for one block, so that all keep their distances. */
void midi_play(struct midi_input *midi, struct engine *engine, const struct midi_message *messages,
	       size_t count, uint32_t frames)
{
	int64_t start = engine_position(engine);
	start += frames % BLOCK_FRAMES || start % BLOCK_FRAMES ? BLOCK_FRAMES : 0;
	for (size_t i = 0; i < count; i++) {
		uint8_t channel = messages[i].bytes[0] % MIDI_CHANNELS;
		struct address address = {engine, start + MIN(messages[i].offset, frames - 1),
					  channel, atomic_load(&midi->targets[channel])};
		play_message(midi, &address, messages[i].bytes);
	}
	atomic_fetch_add(&midi->messages, count);
}
