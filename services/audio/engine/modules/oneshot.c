#include "audio/engine/modules/oneshot.h"

#define END_FADE_SECONDS 0.004
#define SILENT_START 0.004F
/* The other voices are for those that are fading out. */
#define MOST_SOUNDING 10

/* A shot is not ended by a note-off, so its release serves for being cut off. A sample that starts
 * from silence needs no fade, and keeps its transient. */
void oneshot_prepare(struct oneshot_settings *settings, const struct preparation *preparation)
{
	const struct tangible *tangible = preparation->tangible;
	const struct sample *sample = &settings->sample;
	struct contour_shape *shape = &settings->envelope;
	settings->speed = (float)tangible->params[LOOP_SPEED];
	settings->gain = (float)tangible->params[LOOP_AMP];
	settings->smoothing = smooth_coefficient(SMOOTH_SECONDS, preparation->rate);
	settings->sequenced = preparation->sequenced;
	contour_shape_init(shape, &tangible->envelope, preparation->rate);
	shape->stages[CONTOUR_RELEASE].frames = (uint32_t)(CROSSFADE_SECONDS * preparation->rate);
	shape->stages[CONTOUR_RELEASE].eased = true;
	if (sample->frames && tangible->envelope.attack_ms == 0 &&
	    fabsf(sample->channels[0][0]) + fabsf(sample->channels[1][0]) < SILENT_START)
		shape->stages[CONTOUR_ATTACK].frames = 1;
}

static bool is_sounding(const struct shot *shot)
{
	return shot->contour.stage != CONTOUR_IDLE && shot->contour.stage != CONTOUR_RELEASE &&
	       shot->cut == BLOCK_FRAMES;
}

/* Cuts off what the note replaces, and returns a free voice or NULL. */
static struct shot *make_room(struct oneshot *oneshot, const struct note *note, uint32_t offset)
{
	struct shot *vacant = NULL;
	struct shot *furthest = NULL;
	int sounding = 0;
	for (struct shot *shot = oneshot->shots; shot < oneshot->shots + ONESHOT_VOICES; shot++) {
		if (shot->contour.stage == CONTOUR_IDLE)
			vacant = shot;
		if (is_sounding(shot) && (note->mono || note->key == shot->note.key))
			shot->cut = offset;
		if (is_sounding(shot) && (!furthest || shot->position > furthest->position))
			furthest = shot;
		sounding += is_sounding(shot);
	}
	if (furthest && sounding >= MOST_SOUNDING)
		furthest->cut = offset;
	return vacant;
}

static double step_of(const struct oneshot *oneshot, const struct shot *shot, float rate)
{
	return shot->speed * oneshot->speed.value * shot->sample.rate / rate;
}

static void fire(struct oneshot *oneshot, const struct oneshot_settings *settings,
		 const struct note *note, uint32_t offset, float rate)
{
	struct shot *shot = make_room(oneshot, note, offset);
	if (!shot || settings->sample.frames == 0)
		return;
	*shot = (struct shot){
		.sample = settings->sample,
		.note = *note,
		.speed = mapping_oneshot_speed(note->key, note->relative),
		.start = offset,
		.cut = BLOCK_FRAMES,
	};
	shot->position = -step_of(oneshot, shot, rate) * offset;
	contour_trigger(&shot->contour, note->velocity);
}

void oneshot_adopt(struct oneshot *oneshot, const struct oneshot_settings *settings,
		   const struct oneshot_settings *previous, const struct block *block)
{
	static const struct note own_note = {.velocity = 1, .relative = true, .mono = true};
	if (!previous) {
		smooth_jump(&oneshot->speed, settings->speed);
		smooth_jump(&oneshot->gain, settings->gain);
	} else if (previous->sample.channels[0] == settings->sample.channels[0]) {
		return;
	}
	if (settings->sequenced)
		make_room(oneshot, &own_note, 0);
	else
		fire(oneshot, settings, &own_note, 0, block->rate);
}

static void render_levels(struct shot *shot, const struct contour_shape *shape, float *levels)
{
	contour_render(&shot->contour, shape, levels + shot->start, shot->cut - shot->start);
	if (shot->cut < BLOCK_FRAMES)
		contour_release(&shot->contour);
	contour_render(&shot->contour, shape, levels + shot->cut, BLOCK_FRAMES - shot->cut);
	shot->start = 0;
	shot->cut = BLOCK_FRAMES;
}

static void add_shot(struct shot *shot, struct reel_filter *filter,
		     const struct contour_shape *shape, double step, float rate, struct signal *sum)
{
	float levels[BLOCK_FRAMES] = {0};
	render_levels(shot, shape, levels);
	double length = (double)shot->sample.frames;
	struct signal sound;
	reel_read(filter, &shot->sample, shot->position - length * floor(shot->position / length),
		  step, &sound);
	float frames_left = (float)((length - shot->position) / step);
	float fade_step = (float)(1 / fmin(END_FADE_SECONDS * rate, length / step / 4));
	signal_widen(sum, sound.channels);
	FOR_EACH_VEC(i) {
		vec ending = vec_clamp((frames_left - (float)i - vec_indices()) * fade_step, 0, 1);
		vec gain = vec_load(levels + i) * vec_smoothstep(ending);
		for (int channel = 0; channel < sum->channels; channel++)
			vec_store(&sum->samples[channel][i],
				  vec_load(&sum->samples[channel][i]) +
					  vec_load(signal_channel(&sound, channel) + i) * gain);
	}
	shot->position += step * BLOCK_FRAMES;
	if (shot->position >= length)
		shot->contour = (struct contour){0};
}

void oneshot_process(struct oneshot *oneshot, struct reel_filter *filter,
		     const struct oneshot_settings *settings, struct node *node,
		     const struct block *block)
{
	smooth_step(&oneshot->speed, settings->speed, settings->smoothing);
	for (const struct event *event = node->events; event; event = event->next) {
		if (event->kind == EVENT_NOTE_ON)
			fire(oneshot, settings, &event->note, event->offset, block->rate);
	}
	node->out.channels = 0;
	node->progress = 0;
	for (struct shot *shot = oneshot->shots; shot < oneshot->shots + ONESHOT_VOICES; shot++) {
		if (shot->contour.stage == CONTOUR_IDLE)
			continue;
		add_shot(shot, filter, &settings->envelope, step_of(oneshot, shot, block->rate),
			 block->rate, &node->out);
		if (is_sounding(shot))
			node->progress = (float)(shot->position / (double)shot->sample.frames);
	}
	signal_scale(&node->out, &node->out,
		     smooth_step(&oneshot->gain, settings->gain, settings->smoothing));
}
