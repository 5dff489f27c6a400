/* Runs a schedule: brings each node what its connections carry, then calls its module. */
#include "audio/engine/modules/modules.h"

#define FEEDS_AT_ONCE 32

static const struct signal silence;

static struct ramp advance_fade(struct feed *feed, float step)
{
	struct ramp ramp = fade_step(&feed->fader->position, feed->open, step);
	feed->settled = ramp.to == (feed->open ? 1.0F : 0.0F);
	atomic_store_explicit(&feed->fader->silent, feed->settled && !feed->open,
			      memory_order_relaxed);
	return ramp;
}

static void add_fading(struct signal *sum, const struct signal *source, struct ramp fade)
{
	signal_widen(sum, source->channels);
	for (int channel = 0; channel < sum->channels; channel++) {
		const float *from = signal_channel(source, channel);
		float *to = sum->samples[channel];
		FOR_EACH_VEC(i)
			vec_store(to + i,
				  vec_load(to + i) +
					  vec_load(from + i) * vec_smoothstep(ramp_at(fade, i)));
	}
}

/* A new schedule does not know which of its feeds have long been steady. */
VEC_INLINE bool is_steady(struct feed *feed)
{
	if (!feed->settled && feed->open && feed->fader->position == 1) {
		feed->settled = true;
		atomic_store_explicit(&feed->fader->silent, false, memory_order_relaxed);
	}
	return feed->settled;
}

/* The sum stays in registers. */
VEC_INLINE void add_steady(const float *const *sources, size_t count, float *to)
{
	vec sums[BLOCK_FRAMES / VEC_LANES];
	FOR_EACH_VEC(i)
		sums[i / VEC_LANES] = vec_load(to + i);
	for (size_t n = 0; n < count; n++) {
#pragma GCC unroll 16
		FOR_EACH_VEC(i)
			sums[i / VEC_LANES] += vec_load(sources[n] + i);
	}
	FOR_EACH_VEC(i)
		vec_store(to + i, sums[i / VEC_LANES]);
}

static void mix_some(struct feed *feeds, size_t count, struct signal *sum,
		     const struct block *block)
{
	const float *steady[2][FEEDS_AT_ONCE];
	size_t steady_count = 0;
	int channels = 0;
	for (struct feed *feed = feeds; feed < feeds + count; feed++) {
		const struct signal *source = &feed->source->out;
		if (!is_steady(feed)) {
			float step = fade_step_size(CROSSFADE_SECONDS, block->rate);
			add_fading(sum, source, advance_fade(feed, step));
		} else if (feed->open && source->channels) {
			channels = MAX(channels, source->channels);
			steady[0][steady_count] = source->samples[0];
			steady[1][steady_count++] = signal_right(source);
		}
	}
	signal_widen(sum, channels);
	for (int channel = 0; channel < MIN(sum->channels, 2); channel++)
		add_steady(steady[channel], steady_count, sum->samples[channel]);
}

static __attribute__((noinline)) const struct signal *
mix(struct feed *feeds, size_t count, struct signal *sum, const struct block *block)
{
	sum->channels = 0;
	for (size_t first = 0; first < count; first += FEEDS_AT_ONCE)
		mix_some(feeds + first, MIN(count - first, FEEDS_AT_ONCE), sum, block);
	return sum;
}

VEC_INLINE const struct signal *gather(struct feed *feeds, size_t count, struct signal *sum,
				       const struct block *block)
{
	if (count == 0)
		return &silence;
	if (count == 1 && is_steady(feeds))
		return feeds->open ? &feeds->source->out : &silence;
	return mix(feeds, count, sum, block);
}

/* The gates are the target's own, so its notes end even if their sender is gone by then. */
static void close_gate(struct node *node, int index, int64_t frame, struct block *block)
{
	struct event off = {.offset = (uint32_t)MAX(frame - block->frame, 0),
			    .kind = EVENT_NOTE_OFF,
			    .note = node->gates[index].note};
	block_post(block, &node->events, &off);
	node->gates[index] = node->gates[--node->gate_count];
}

static void take_note(struct node *node, const struct event *event, struct block *block)
{
	int64_t frame = block->frame + event->offset;
	for (int i = node->gate_count; i-- > 0;) {
		const struct gate *gate = &node->gates[i];
		if (gate->note.key == event->note.key || gate->end_frame <= frame ||
		    node->gate_count == NODE_GATES)
			close_gate(node, i, MIN(gate->end_frame, frame), block);
	}
	block_post(block, &node->events, event);
	if (event->note.length_frames)
		node->gates[node->gate_count++] =
			(struct gate){frame + event->note.length_frames, event->note};
}

static void take_notes(struct node *node, const struct feed *feeds, size_t count,
		       struct block *block)
{
	for (const struct feed *feed = feeds; feed < feeds + count; feed++) {
		for (const struct event *event = feed->source->sent; event && feed->open;
		     event = event->next)
			take_note(node, event, block);
	}
	for (int i = node->gate_count; i-- > 0;) {
		if (node->gates[i].end_frame < block->frame + BLOCK_FRAMES)
			close_gate(node, i, node->gates[i].end_frame, block);
	}
}

static void dip_levels(struct node *const *nodes, size_t count)
{
	for (size_t n = 0; n < count; n++) {
		struct signal *out = &nodes[n]->out;
		const float *dip = signal_channel(nodes[n]->control, CONTROL_DIP);
		for (int channel = 0; nodes[n]->control->channels && channel < out->channels;
		     channel++) {
			FOR_EACH_VEC(i)
				vec_store(&out->samples[channel][i],
					  vec_load(&out->samples[channel][i]) *
						  vec_max(vec_all(0), 1 + vec_load(dip + i)));
		}
	}
}

/* Returns whether any of the nodes is controlled. */
static bool bring_inputs(const struct schedule *schedule, struct batch *batch, struct block *block)
{
	bool controlled = false;
	bool wired = true;
	for (size_t i = batch->first; i < batch->first + batch->count; i++) {
		const struct inlet *inlet = &schedule->inlets[i];
		struct feed *controls = inlet->feeds + inlet->audio_count;
		struct node *node = schedule->nodes[i];
		node->in = gather(inlet->feeds, inlet->audio_count, &node->in_sum, block);
		node->control = gather(controls, inlet->control_count, &node->control_sum, block);
		node->sent = NULL;
		controlled |= node->control->channels > 0;
		bool takes_notes = inlet->control_count || node->gate_count;
		if (takes_notes)
			take_notes(node, controls, inlet->control_count, block);
		wired &= !takes_notes && node->in != &node->in_sum;
	}
	batch->wired = wired;
	return controlled;
}

void schedule_run(struct schedule *schedule, struct block *block)
{
	for (size_t b = 0; b < schedule->batch_count; b++) {
		struct batch *batch = &schedule->batches[b];
		struct node *const *nodes = schedule->nodes + batch->first;
		bool controlled = (!batch->wired || schedule->eventful) &&
				  bring_inputs(schedule, batch, block);
		batch->module->process(nodes, batch->count, block);
		if (controlled && !batch->module->takes_control)
			dip_levels(nodes, batch->count);
		for (size_t i = 0; block->event_count && i < batch->count; i++)
			nodes[i]->events = NULL;
	}
	schedule->eventful = block->event_count > 0;
}
