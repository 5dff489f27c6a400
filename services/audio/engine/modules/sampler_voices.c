/* Makes the samples of a choir. A voice is interpolated along time. If it has no filter it is then
 * mixed at once; the others wait until there is one for each lane, and are filtered side by side.
 */
#include "audio/engine/dsp/lanes.h"
#include "audio/engine/modules/sampler.h"

/* A sample that stops on a value other than 0 is led there over this many frames. */
#define TAIL_FRAMES 64

/* A voice that starts within the block writes its last vector past the block's end. */
struct take {
	_Alignas(64) float rows[2][BLOCK_FRAMES + 16];
	struct voice_block plan;
	struct voice *voice;
};

struct batch_of_takes {
	struct take takes[VEC_LANES];
	size_t count;
	size_t row_count;
	unsigned section_mask;
};

VEC_INLINE ivec ivec_select(ivec mask, ivec yes, ivec no)
{
	return (mask & yes) | (~mask & no);
}

VEC_INLINE void read_close(const struct playhead *head, int32_t first, vec places,
			   struct take *take, size_t frame)
{
	ivec whole = vec_truncate(places);
	vec fraction = places - vec_from_ints(whole);
	for (int channel = 0; channel < head->channel_count; channel++) {
		const float *at = head->channels[channel] + first;
		vec_store(&take->rows[channel][frame],
			  vec_cubic(vec_pick(at - 1, whole), vec_pick(at, whole),
				    vec_pick(at + 1, whole), vec_pick(at + 2, whole), fraction));
	}
}

VEC_INLINE void loop_indices(const struct playhead *head, ivec at, ivec indices[4])
{
	int32_t length = head->loop_end - head->loop_start;
	ivec beyond = at >= head->loop_end;
	if (at[VEC_LANES - 1] < head->loop_end + length)
		at -= beyond & length;
	else
		at = ivec_select(beyond, head->loop_start + (at - head->loop_start) % length, at);
	ivec came_round = (beyond | -(int32_t)head->has_looped) & (at == head->loop_start);
	indices[0] = at - 1 + (came_round & length);
	indices[1] = at;
	for (int i = 2; i < 4; i++)
		indices[i] = indices[i - 1] + 1 - ((indices[i - 1] + 1 >= head->loop_end) & length);
}

/* For any speed, and across the end of a loop or of the sample. */
VEC_INLINE void read_anywhere(const struct playhead *head, int32_t first, vec places,
			      struct take *take, size_t frame)
{
	ivec whole = vec_truncate(places);
	vec fraction = places - vec_from_ints(whole);
	vec tail = vec_all(1);
	ivec indices[4];
	if (head->laps_left) {
		loop_indices(head, whole + first, indices);
	} else {
		ivec last = (ivec){0} + head->end - 1;
		for (int i = 0; i < 4; i++) {
			ivec index = whole + first + i - 1;
			indices[i] = ivec_select(index < last, index, last);
		}
		vec past = (places + (float)(first - head->end + 1)) / (float)head->step;
		tail = vec_smoothstep(vec_clamp(1 - past * (1.0F / TAIL_FRAMES), 0, 1));
	}
	for (int channel = 0; channel < head->channel_count; channel++) {
		const float *samples = head->channels[channel];
		vec value = vec_cubic(
			vec_gather(samples, indices[0]), vec_gather(samples, indices[1]),
			vec_gather(samples, indices[2]), vec_gather(samples, indices[3]), fraction);
		vec_store(&take->rows[channel][frame], value * tail);
	}
}

VEC_INLINE void come_round(struct playhead *head)
{
	double length = head->loop_end - head->loop_start;
	head->position -= length;
	if (head->position >= head->loop_end)
		head->position = head->loop_start + fmod(head->position - head->loop_start, length);
	head->has_looped = true;
	head->laps_left -= head->laps_left != ENDLESS_LAPS;
}

static void read_voice(struct take *take)
{
	struct playhead head = take->voice->head;
	vec spread = vec_indices() * (float)head.step;
	int32_t reach = (int32_t)(head.step * VEC_LANES) + 4;
	for (int channel = 0; take->plan.first && channel < head.channel_count; channel++)
		memset(take->rows[channel], 0, BLOCK_FRAMES * sizeof(float));
	for (size_t frame = take->plan.first; frame < BLOCK_FRAMES; frame += VEC_LANES) {
		int32_t first = (int32_t)head.position;
		vec places = spread + (float)(head.position - first);
		if (head.step <= 2 &&
		    first + reach <= (head.laps_left ? head.loop_end : head.end) &&
		    !(head.has_looped && first == head.loop_start))
			read_close(&head, first, places, take, frame);
		else
			read_anywhere(&head, first, places, take, frame);
		head.position += head.step * (double)MIN(VEC_LANES, BLOCK_FRAMES - frame);
		if (head.laps_left && head.position >= head.loop_end)
			come_round(&head);
	}
	head.finished |= !head.laps_left && head.position >= head.end + TAIL_FRAMES * head.step;
	take->voice->head = head;
}

VEC_INLINE void add_row(float *restrict to, const float *restrict row, struct ramp gain)
{
	if (gain.from == 0 && gain.to == 0)
		return;
	FOR_EACH_VEC(i)
		vec_store(to + i, vec_load(to + i) + vec_load(row + i) * ramp_at(gain, i));
}

static void mix_take(struct take *take)
{
	struct signal *bus = &take->voice->bus->signal;
	signal_widen(bus, 2);
	for (int channel = 0; channel < take->voice->head.channel_count; channel++) {
		float *row = take->rows[channel];
		if (take->plan.shaped) {
			FOR_EACH_VEC(i)
				vec_store(row + i,
					  vec_load(row + i) * vec_load(take->plan.levels + i));
		}
		add_row(bus->samples[0], row, take->plan.gains[channel][0]);
		add_row(bus->samples[1], row, take->plan.gains[channel][1]);
	}
}

struct section_lanes {
	vec keep;
	vec cross;
	vec pull;
	vec from_input;
	vec from_band;
	vec from_low;
	vec band;
	vec low;
};

static void set_lane(struct section_lanes *lanes, size_t lane, const struct section *section,
		     struct svf_state state)
{
	lanes->keep[lane] = section->svf.keep;
	lanes->cross[lane] = section->svf.cross;
	lanes->pull[lane] = section->svf.pull;
	lanes->from_input[lane] = section->from_input;
	lanes->from_band[lane] = section->from_band / 2;
	lanes->from_low[lane] = section->from_low / 2;
	lanes->band[lane] = state.band;
	lanes->low[lane] = state.low;
}

static void run_lanes(struct section_lanes *lanes, float *const rows[VEC_LANES])
{
	vec band = lanes->band;
	vec low = lanes->low;
	FOR_EACH_VEC(first) {
		vec frames[VEC_LANES];
		lanes_load((const float *const *)rows, first, frames);
#pragma GCC unroll 16
		for (size_t i = 0; i < VEC_LANES; i++) {
			vec step = frames[i] - low;
			vec next_band = lanes->keep * band + lanes->cross * step;
			vec next_low = low + lanes->cross * band + lanes->pull * step;
			frames[i] = lanes->from_input * frames[i] +
				    lanes->from_band * (band + next_band) +
				    lanes->from_low * (low + next_low);
			band = next_band;
			low = next_low;
		}
		lanes_store(rows, first, frames);
	}
	lanes->band = band;
	lanes->low = low;
}

static void filter_section(struct batch_of_takes *batch, int index, int64_t frame)
{
	_Alignas(64) float idle[BLOCK_FRAMES] = {0};
	struct section_lanes lanes = {0};
	float *rows[VEC_LANES];
	struct svf_state *states[VEC_LANES];
	size_t used = 0;
	for (struct take *take = batch->takes; take < batch->takes + batch->count; take++) {
		struct voice *voice = take->voice;
		if (!(voice->section_mask & 1 << index))
			continue;
		/* A section that joins a sounding voice starts as if it had always been there. */
		bool joins = voice->fresh_sections & 1 << index && voice->start_frame < frame;
		voice->fresh_sections &= (uint8_t) ~(1 << index);
		for (int channel = 0; channel < voice->head.channel_count; channel++, used++) {
			rows[used] = take->rows[channel];
			states[used] = &voice->section_states[index][channel];
			if (joins)
				states[used]->low = rows[used][0];
			set_lane(&lanes, used, &voice->sections[index], *states[used]);
		}
	}
	for (size_t lane = used; lane < VEC_LANES; lane++)
		rows[lane] = idle;
	run_lanes(&lanes, rows);
	for (size_t lane = 0; lane < used; lane++)
		*states[lane] = (struct svf_state){lanes.band[lane], lanes.low[lane]};
}

static void flush(struct batch_of_takes *batch, int64_t frame)
{
	for (int index = 0; index < VOICE_SECTIONS; index++) {
		if (batch->section_mask & 1U << index)
			filter_section(batch, index, frame);
	}
	for (size_t i = 0; i < batch->count; i++)
		mix_take(&batch->takes[i]);
	batch->count = 0;
	batch->row_count = 0;
	batch->section_mask = 0;
}

void sampler_render_voices(struct choir *choir, const struct block *block)
{
	struct batch_of_takes batch;
	batch.count = 0;
	batch.row_count = 0;
	batch.section_mask = 0;
	bool any_finished = false;
	for (struct voice *voice = choir->voices; voice < choir->voices + choir->count; voice++) {
		if (batch.row_count + (size_t)voice->head.channel_count > VEC_LANES)
			flush(&batch, block->frame);
		struct take *take = &batch.takes[batch.count];
		take->voice = voice;
		bool sounds = voice_advance(voice, block, &take->plan);
		if (sounds)
			read_voice(take);
		any_finished |= voice->head.finished;
		if (sounds && voice->section_mask) {
			batch.count++;
			batch.row_count += (size_t)voice->head.channel_count;
			batch.section_mask |= voice->section_mask;
		} else if (sounds) {
			mix_take(take);
		}
	}
	flush(&batch, block->frame);
	if (any_finished)
		choir_sweep(choir, NULL);
}
