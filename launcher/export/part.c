#include "launcher/export/part.h"

#include <string.h>

#include "launcher/export/sound.h"
#include "launcher/offline/chains.h"
#include "model/mapping.h"

#define UNENDED INT64_MAX

/* A note that is sounding, and the key by which its sender knows it. */
struct held_note {
	struct section *section;
	guint index;
	struct note note;
};

struct part {
	struct lane *lane;
	int32_t id;
	const struct node *node;
	GPtrArray *senders; /* the nodes of its Sequencers */
	char *switches; /* what the open section was begun for */
	struct section *section;
	GArray *held;
	bool rings_on; /* what it sounds is the end of earlier notes */
};

struct part *part_create(struct lane *lane, int32_t id)
{
	struct part *part = g_new0(struct part, 1);
	*part = (struct part){.lane = lane, .id = id, .senders = g_ptr_array_new()};
	part->held = g_array_new(false, false, sizeof(struct held_note));
	return part;
}

static struct played_note *played(const struct held_note *held)
{
	return &g_array_index(held->section->notes, struct played_note, held->index);
}

/* Ends the notes that `note` takes over from; with NULL, all of them. */
static void release(struct part *part, const struct note *note, int64_t frame)
{
	for (guint i = part->held->len; i-- > 0;) {
		const struct held_note *held = &g_array_index(part->held, struct held_note, i);
		struct span *span = &played(held)->span;
		bool same_key = note && held->note.key == note->key &&
				held->note.relative == note->relative;
		if (!note || same_key || (note->mono && held->note.mono) || span->end <= frame) {
			span->end = MIN(span->end, MAX(frame, span->start));
			g_array_remove_index_fast(part->held, i);
		}
	}
}

void part_end(struct part *part, int64_t frame)
{
	release(part, NULL, frame);
	if (part->section)
		part->section->span.end = frame;
	g_array_unref(part->held);
	g_ptr_array_unref(part->senders);
	g_free(part->switches);
	g_free(part);
}

/* Returns the longest pattern, in beats. */
static double follow_controllers(struct part *part, const struct scene *scene, GHashTable *nodes,
				 GString *switches)
{
	double pattern_beats = 0;
	g_ptr_array_set_size(part->senders, 0);
	for (size_t i = 0; i < scene->connections->len; i++) {
		const struct connection *link = scene_connection(scene, i);
		if (link->to != part->id || link->muted)
			continue;
		const struct tangible *sender = scene_find(scene, link->from);
		void *node = g_hash_table_lookup(nodes, GINT_TO_POINTER(link->from));
		if (!sender || !node)
			continue;
		if (sender->type != TYPE_SEQUENCER) {
			part->lane->needs_stem = "a controller moves its level";
			continue;
		}
		int preset = tangible_current_part(sender);
		g_ptr_array_add(part->senders, node);
		g_string_append_printf(switches, "%d %d %d\n", sender->id, sender->subtype, preset);
		pattern_beats =
			fmax(pattern_beats,
			     SEQUENCE_STEPS * mapping_step_beats(sender->sequences[preset].speed));
	}
	return pattern_beats;
}

/* Why no sample can stand for this generator, or NULL. */
static const char *why_unsampled(const struct tangible *generator)
{
	if (generator->type == TYPE_OSCILLATOR)
		return generator->params[OSCILLATOR_SWEEP] > 0 ? "it glides between notes" : NULL;
	if (generator->type == TYPE_LOOP)
		return sound_loop_beats(generator) > 0 ? NULL : "it does not repeat with the beat";
	return generator->type == TYPE_SAMPLEPLAY ? NULL : "it does not play notes";
}

static bool is_empty_loop(const struct tangible *generator)
{
	return generator->type == TYPE_LOOP &&
	       !generator->slots[tangible_current_part(generator)].filename[0];
}

void part_follow(struct part *part, const struct scene *scene, GHashTable *nodes, int64_t frame,
		 bool jumped)
{
	const struct tangible *generator = scene_find(scene, part->id);
	g_autoptr(GString) switches = g_string_new(NULL);
	struct section next = {.span = {frame, UNENDED}};
	part->node = g_hash_table_lookup(nodes, GINT_TO_POINTER(part->id));
	next.pattern_beats = follow_controllers(part, scene, nodes, switches);
	if (generator->type == TYPE_LOOP && part->senders->len)
		part->lane->needs_stem = "a Sequencer plays its loop";
	if (!is_empty_loop(generator) && why_unsampled(generator))
		part->lane->needs_stem = why_unsampled(generator);
	else if (!is_empty_loop(generator) && generator->type == TYPE_LOOP)
		next.loop = sound_find(part->lane, scene, generator, 0);
	if (next.loop) {
		double cycles = part->node->progress;
		next.loop_phase = cycles - floor(cycles);
	}
	if (part->section && strcmp(part->switches, switches->str) == 0 &&
	    part->section->loop == next.loop && !(jumped && next.loop))
		return;
	if (part->section)
		part->section->span.end = frame;
	part->rings_on = part->section && generator->type != TYPE_OSCILLATOR;
	g_free(part->switches);
	part->switches = g_strdup(switches->str);
	next.notes = g_array_new(false, false, sizeof(struct played_note));
	part->section = g_memdup2(&next, sizeof(next));
	g_ptr_array_add(part->lane->sections, part->section);
}

static void strike(struct part *part, const struct scene *scene, const struct note *note,
		   int64_t frame)
{
	const struct tangible *generator = scene_find(scene, part->id);
	if (generator->type != TYPE_OSCILLATOR && generator->type != TYPE_SAMPLEPLAY)
		return;
	release(part, note, frame);
	struct played_note heard = {
		.span = {frame, note->length_frames ? frame + note->length_frames : UNENDED},
		.pitch = sound_pitch(scene, generator, note),
		.velocity = note->velocity,
	};
	if (heard.pitch < -0.5 || heard.pitch >= 127.5) {
		part->lane->needs_stem = "it plays beyond the keys of MIDI";
		return;
	}
	heard.sound = sound_find(part->lane, scene, generator, heard.pitch);
	struct held_note held = {part->section, part->section->notes->len, *note};
	g_array_append_val(part->section->notes, heard);
	g_array_append_val(part->held, held);
}

void part_play(struct part *part, const struct scene *scene, const struct event *event,
	       int64_t frame)
{
	if (event->kind == EVENT_NOTE_ON)
		strike(part, scene, &event->note, frame);
	else if (event->kind == EVENT_NOTE_OFF)
		release(part, &event->note, frame);
	else
		part->lane->needs_stem = "controllers or hits play it";
}

void part_hear(struct part *part, const struct scene *scene, int64_t frame)
{
	for (size_t i = 0; i < part->senders->len; i++) {
		const struct node *sender = part->senders->pdata[i];
		for (const struct event *event = sender->sent; event; event = event->next)
			part_play(part, scene, event, frame + event->offset);
	}
	struct section *section = part->section;
	if (part->senders->len || section->notes->len)
		return;
	bool audible = signal_is_audible(&part->node->out);
	part->rings_on &= audible || section->loop;
	if (!audible || (part->rings_on && !section->loop))
		return;
	if (section->unplayed.end == 0)
		section->unplayed.start = frame;
	section->unplayed.end = frame + BLOCK_FRAMES;
}
