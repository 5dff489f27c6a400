#include "launcher/offline/chains.h"

#include <stdlib.h>
#include <string.h>

#include "audio/engine/dsp/smooth.h"
#include "audio/engine/prepared.h"

#define AUDIBLE 1e-4F

struct known_chain {
	struct chain chain;
	uint64_t listed_block;
};

struct chains {
	const struct scene *scene;
	bool room_on_master; /* it is then one of the master effects, and the chains end in it */
	bool coins_heard;
	const struct inlet *inlet;
	GHashTable *by_id;
	GPtrArray *listed;
	GArray *fades; /* of float: where each feed of the Output stood before the block */
	uint64_t block_count;
	struct smooth volume;
	float wanted_volume;
	float smoothing;
};

struct chains *chains_create(const struct performance *performance)
{
	struct chains *chains = g_new0(struct chains, 1);
	chains->scene = performance_scene(performance);
	chains->room_on_master = performance_config(performance)->cascade.state_on_master;
	chains->by_id = g_hash_table_new_full(NULL, NULL, NULL, free);
	chains->listed = g_ptr_array_new();
	chains->fades = g_array_new(false, false, sizeof(float));
	return chains;
}

void chains_destroy(struct chains *chains)
{
	g_array_unref(chains->fades);
	g_ptr_array_unref(chains->listed);
	g_hash_table_unref(chains->by_id);
	g_free(chains);
}

static const struct inlet *find_inlet(const struct chains *chains, const struct schedule *schedule)
{
	size_t index = schedule->node_count - 1;
	while (chains->room_on_master && schedule->nodes[index] != schedule->room)
		index--;
	return &schedule->inlets[index];
}

void chains_before_block(struct chains *chains, const struct tapped_block *tapped)
{
	const struct inlet *inlet = chains->inlet = find_inlet(chains, tapped->schedule);
	g_array_set_size(chains->fades, inlet->audio_count);
	for (size_t i = 0; i < inlet->audio_count; i++)
		g_array_index(chains->fades, float, i) = inlet->feeds[i].fader->position;
	if (tapped->adopted)
		chains->wanted_volume = (float)mapping_volume_gain(
			scene_global_param(chains->scene, TYPE_VOLUME, VOLUME_VOLUME));
	if (tapped->block->frame == 0) {
		chains->smoothing = smooth_coefficient(SMOOTH_SECONDS, tapped->block->rate);
		smooth_jump(&chains->volume, chains->wanted_volume);
	}
}

/* While a tangible's node is replaced by another, both feed the Output, and make one chain. */
static struct chain *list_chain(struct chains *chains, int32_t id)
{
	struct known_chain *known = g_hash_table_lookup(chains->by_id, GINT_TO_POINTER(id));
	if (!known) {
		const struct tangible *tangible = scene_find(chains->scene, id);
		known = resident_alloc(sizeof(*known));
		known->chain.id = id;
		g_snprintf(known->chain.name, sizeof(known->chain.name), tangible ? "%s %d" : "%s",
			   catalog_type(tangible ? tangible->type : TYPE_CASCADE)->name, id);
		g_hash_table_insert(chains->by_id, GINT_TO_POINTER(id), known);
	}
	if (known->listed_block != chains->block_count) {
		known->listed_block = chains->block_count;
		known->chain.open = false;
		known->chain.signal.channels = 0;
		g_ptr_array_add(chains->listed, &known->chain);
	}
	return &known->chain;
}

static float ramp_value(struct ramp ramp, int frame)
{
	return ramp.from + (ramp.to - ramp.from) * (float)(frame + 1) / BLOCK_FRAMES;
}

static void add_feed(struct signal *sum, const struct signal *source, struct ramp fade,
		     struct ramp volume)
{
	if (sum->channels == 0)
		memset(sum->samples, 0, sizeof(sum->samples));
	sum->channels = 2;
	const float *right = signal_right(source);
	for (int i = 0; i < BLOCK_FRAMES; i++) {
		float position = ramp_value(fade, i);
		float gain = position * position * (3 - 2 * position) * ramp_value(volume, i);
		sum->samples[0][i] +=
			isfinite(source->samples[0][i]) ? source->samples[0][i] * gain : 0;
		sum->samples[1][i] += isfinite(right[i]) ? right[i] * gain : 0;
	}
}

const GPtrArray *chains_after_block(struct chains *chains, const struct tapped_block *tapped)
{
	const struct inlet *inlet = chains->inlet;
	struct ramp volume = smooth_step(&chains->volume, chains->wanted_volume, chains->smoothing);
	chains->block_count++;
	g_ptr_array_set_size(chains->listed, 0);
	for (size_t i = 0; i < inlet->audio_count; i++) {
		const struct feed *feed = &inlet->feeds[i];
		struct ramp fade = {g_array_index(chains->fades, float, i), feed->fader->position};
		/* The coins are always connected, but are no chain until one has been struck. */
		chains->coins_heard |= feed->source->id == NO_ID && feed->source->out.channels;
		if (feed->source->id == NO_ID && !chains->coins_heard)
			continue;
		struct chain *chain = list_chain(chains, feed->source->id);
		chain->open |= feed->open;
		if (feed->source->out.channels && (fade.from > 0 || fade.to > 0))
			add_feed(&chain->signal, &feed->source->out, fade, volume);
	}
	return chains->listed;
}

bool signal_is_audible(const struct signal *signal)
{
	for (int channel = 0; channel < signal->channels; channel++) {
		for (size_t i = 0; i < BLOCK_FRAMES; i++) {
			if (fabsf(signal->samples[channel][i]) > AUDIBLE)
				return true;
		}
	}
	return false;
}
