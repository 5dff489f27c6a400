/* The cascade's synthesizer: each /hit, and each note sent to a Cascade, strikes a coin. Every
 * engine has one, whatever the patch. */
#include "audio/engine/dsp/random.h"
#include "audio/engine/dsp/resonators.h"
#include "audio/engine/modules/modules.h"

/* The faintest scrape, against a full strike: -48 dB. */
#define AMPLITUDE_FLOOR 0.004F
/* From y = 0 to y = 1 the pitch rises by this share. */
#define PITCH_BAND 0.25F
/* Coins differ in size, and so in pitch, by up to this share either way. */
#define SIZE_SPREAD 0.04F
#define GOLDEN_STEP 0x9e3779b9U

#define NOTE_RING 0.9F
#define NOTE_PAN_SPREAD 0.6F

struct coins_settings {
	double key;
	float hz;
	float gamma;
	bool flip_y;
	scale_mask scale;
};

static void prepare(void *memory, struct preparation *preparation)
{
	struct coins_settings *settings = memory;
	const struct tangible *cascade = preparation->tangible;
	settings->key = cascade ? cascade->params[CASCADE_MIDIFREQ]
				: catalog_type(TYPE_CASCADE)->params[CASCADE_MIDIFREQ].initial;
	settings->hz = (float)mapping_note_hz(settings->key);
	double gamma = preparation->cascade.gamma;
	settings->gamma = (float)(gamma > 0 ? gamma : CASCADE_USUAL_GAMMA);
	settings->flip_y = preparation->cascade.flip_y;
	settings->scale = preparation->globals.scale;
}

static void adopt(struct node *node, const void *previous, const struct block *block)
{
}

/* The floor is added as a power, so it leaves the law alone for all but the faintest. */
static float amplitude_of(const struct coins_settings *settings, float energy)
{
	return hypotf(powf(energy, settings->gamma), AMPLITUDE_FLOOR);
}

static struct strike strike_of_hit(const struct coins_settings *settings, const struct hit *hit)
{
	float y = settings->flip_y ? 1 - hit->y : hit->y;
	/* Steps of the golden ratio keep neighbouring ids well apart. */
	float size = (float)(int32_t)((uint32_t)hit->id * GOLDEN_STEP) / (float)INT32_MAX;
	return (struct strike){
		.hz = settings->hz * (1 + y * PITCH_BAND) * (1 + size * SIZE_SPREAD),
		.amplitude = amplitude_of(settings, hit->energy),
		.brightness = hit->energy,
		.ring = 1 - y,
		.pan = hit->x * 2 - 1,
		.surface = hit->surface,
		.seed = (uint32_t)hit->id,
	};
}

/* Each key is a coin of its own, in tune, with its own place between the loudspeakers. */
static struct strike strike_of_note(const struct coins_settings *settings, const struct note *note)
{
	double key =
		mapping_snap(settings->scale, note->key + (note->relative ? settings->key : 0));
	uint32_t seed = (uint32_t)lround(key);
	return (struct strike){
		.hz = (float)mapping_note_hz(CLAMP(key, 0, 135)),
		.amplitude = amplitude_of(settings, note->velocity),
		.brightness = note->velocity,
		.ring = NOTE_RING,
		.pan = NOTE_PAN_SPREAD * random_signed(seed),
		.surface = SURFACE_UNKNOWN,
		.seed = seed,
	};
}

static void process(struct node *const *nodes, size_t count, struct block *block)
{
	struct node *node = nodes[0];
	for (const struct event *event = node->events; event; event = event->next) {
		if (event->kind != EVENT_HIT && event->kind != EVENT_NOTE_ON)
			continue;
		struct strike strike = event->kind == EVENT_HIT
					       ? strike_of_hit(node->settings, &event->hit)
					       : strike_of_note(node->settings, &event->note);
		struct coin coin;
		coin_strike(&coin, &strike);
		resonators_start(node->state, &coin, event->offset, block->rate);
		atomic_fetch_add_explicit(&block->hits, event->kind == EVENT_HIT,
					  memory_order_relaxed);
	}
	resonators_finish_block(node->state, &node->out);
}

const struct module coins_module = {
	.settings_size = sizeof(struct coins_settings),
	.state_size = sizeof(struct resonators),
	.takes_control = true,
	.prepare = prepare,
	.adopt = adopt,
	.process = process,
};
