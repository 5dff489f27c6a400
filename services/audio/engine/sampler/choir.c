#include "audio/engine/sampler/choir.h"

static bool is_leaving(const struct voice *voice)
{
	return voice->fade_frame != NEVER || voice->head.finished;
}

static void turn_off(struct voice *voice, int64_t frame, float rate)
{
	if (voice->region->off_seconds < 0)
		voice_release(voice, frame, rate);
	else
		voice_fade(voice, frame, voice->region->off_seconds, rate);
}

/* The regions of one note never end each other. */
static bool is_rival(const struct voice *voice, const struct rig *rig, const struct stroke *stroke)
{
	return voice->rig == rig && voice->stroke.serial != stroke->serial && !is_leaving(voice);
}

static void choke(struct choir *choir, const struct rig *rig, int32_t group,
		  const struct stroke *stroke, int64_t frame, float rate)
{
	for (struct voice *voice = choir->voices; voice < choir->voices + choir->count; voice++) {
		if (is_rival(voice, rig, stroke) && voice->region->off_by == group &&
		    !(voice->region->spares_own_key && voice->stroke.key == stroke->key))
			turn_off(voice, frame, rate);
	}
}

/* The oldest of the region's group, on one key or on any, if the group is at its limit there. */
static struct voice *find_surplus(struct choir *choir, const struct rig *rig,
				  const struct bank_region *region, const struct stroke *stroke,
				  bool same_key)
{
	struct voice *oldest = NULL;
	size_t count = 0;
	for (struct voice *voice = choir->voices; voice < choir->voices + choir->count; voice++) {
		if (!is_rival(voice, rig, stroke) || voice->region->group != region->group ||
		    (same_key && voice->stroke.key != stroke->key))
			continue;
		count++;
		if (!oldest || voice->start_frame < oldest->start_frame)
			oldest = voice;
	}
	return count >= (same_key ? region->key_polyphony : region->group_polyphony) ? oldest
										     : NULL;
}

/* How much a voice would be missed: by its loudness, less once released, and less with age. */
static float worth(const struct voice *voice, int64_t frame, float rate)
{
	const struct envelope_run *envelope = &voice->envelopes[0];
	float level = envelope->stage <= STAGE_ATTACK ? 1 : envelope->level;
	float gain = voice->goal_gains[0][0] + voice->goal_gains[0][1] + voice->goal_gains[1][1];
	float age = (float)MAX(frame - voice->start_frame, 0) / rate;
	return level * gain * (voice->release_frame == NEVER ? 1 : 0.25F) / (1 + age);
}

static void steal(struct choir *choir, int64_t frame, float rate)
{
	struct voice *victim = NULL;
	float least = INFINITY;
	size_t staying = 0;
	for (struct voice *voice = choir->voices; voice < choir->voices + choir->count; voice++) {
		if (is_leaving(voice))
			continue;
		staying++;
		float value = worth(voice, frame, rate);
		if (value < least) {
			least = value;
			victim = voice;
		}
	}
	if (victim && staying >= CHOIR_POLYPHONY)
		voice_fade(victim, frame, VOICE_FADE_SECONDS, rate);
}

struct voice *choir_admit(struct choir *choir, const struct rig *rig,
			  const struct bank_region *region, const struct stroke *stroke,
			  int64_t frame, float rate)
{
	if (region->group)
		choke(choir, rig, region->group, stroke, frame, rate);
	for (int same_key = 0; same_key < 2; same_key++) {
		struct voice *surplus = NULL;
		while ((same_key ? region->key_polyphony : region->group_polyphony) &&
		       (surplus = find_surplus(choir, rig, region, stroke, same_key)))
			voice_fade(surplus, frame, surplus->region->off_seconds, rate);
	}
	if (choir->count == CHOIR_VOICES)
		choir_sweep(choir, NULL);
	if (choir->count == CHOIR_VOICES)
		return NULL;
	if (choir->count >= CHOIR_POLYPHONY)
		steal(choir, frame, rate);
	return &choir->voices[choir->count++];
}

void choir_sweep(struct choir *choir, const struct rig *rig)
{
	for (size_t i = choir->count; i-- > 0;) {
		if (!choir->voices[i].head.finished && choir->voices[i].rig != rig)
			continue;
		if (i != --choir->count)
			choir->voices[i] = choir->voices[choir->count];
	}
}
