#include "launcher/export/sound.h"

#include <string.h>

#include "model/connect.h"
#include "model/sampleplay.h"

/* More settings than these are a control being played, which only a stem can follow. */
#define MAX_TONE_SETTINGS 5
#define MAX_LOOP_SETTINGS 16

static enum sound_kind kind_of(const struct tangible *generator)
{
	if (generator->type == TYPE_LOOP)
		return SOUND_LOOP;
	return generator->type == TYPE_SAMPLEPLAY && generator->subtype == SAMPLEPLAY_DRUM
		       ? SOUND_DRUM
		       : SOUND_TONE;
}

double sound_pitch(const struct scene *scene, const struct tangible *generator,
		   const struct note *note)
{
	scale_mask scale = mapping_scale(scene_global(scene, TYPE_TONALIZER));
	if (generator->type == TYPE_OSCILLATOR)
		return mapping_snap(
			scale,
			note->key + (note->relative ? generator->params[OSCILLATOR_MIDIFREQ] : 0));
	bool drums = kind_of(generator) == SOUND_DRUM;
	if (note->relative)
		return sampleplay_key(drums, generator->params[SAMPLEPLAY_MIDIFREQ], scale,
				      note->key);
	return drums ? roundf(note->key) : note->key;
}

double sound_loop_beats(const struct tangible *loop)
{
	double beats = loop->slots[tangible_current_part(loop)].beats;
	double speed = loop->params[LOOP_SPEED];
	return loop->subtype != LOOP_ONESHOT && beats > 0 && speed > 0 ? beats / speed : 0;
}

static void add_part(GString *text, const struct part_spec *spec, const void *part)
{
	for (const struct field_spec *field = spec->fields;
	     field < spec->fields + spec->field_count; field++) {
		if (field->kind != FIELD_NUMBERS)
			g_string_append_printf(text, "%s\n", *field_text(field, part));
		for (int i = 0; field->kind == FIELD_NUMBERS && i < field->count; i++)
			g_string_append_printf(text, "%a ", field_numbers(field, part)[i]);
	}
}

/* All that shapes the sound. The first parameter, a note or a slot, only chooses. */
static char *fingerprint_of(const struct scene *scene, const struct tangible *generator)
{
	const struct type_spec *spec = tangible_spec(generator);
	GString *text = g_string_new(generator->filename);
	g_string_append_printf(text, "\n%d %d %d %a ", generator->id, generator->type,
			       generator->subtype,
			       scene_global_param(scene, TYPE_VOLUME, VOLUME_VOLUME));
	for (int i = 1; i < spec->param_count; i++) {
		if (!spec->params[i].editor_state)
			g_string_append_printf(text, "%a ", generator->params[i]);
	}
	add_part(text, &envelope_part, &generator->envelope);
	for (int i = 0; spec->part && i < spec->part->count; i++) {
		if (generator->type != TYPE_LOOP || i == tangible_current_part(generator))
			add_part(text, spec->part, tangible_part(generator, i));
	}
	if (spec->part)
		g_string_append(text, scene->folder);
	return g_string_free(text, false);
}

static bool lies_on_way(const struct scene *scene, int32_t from, int32_t id, int32_t to)
{
	return connect_reaches(scene, from, id) && connect_reaches(scene, id, to);
}

static struct scene *make_solo(const struct scene *scene, int32_t generator, int32_t last)
{
	struct scene *solo = scene_create();
	g_free(solo->folder);
	solo->folder = g_strdup(scene->folder);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		enum role role = tangible_spec(tangible)->role;
		if (role == ROLE_GLOBAL || tangible->id == generator ||
		    (role == ROLE_EFFECT && lies_on_way(scene, generator, tangible->id, last)))
			scene_put(solo, tangible_clone(tangible));
	}
	for (size_t i = 0; i < scene->connections->len; i++) {
		struct connection link = *scene_connection(scene, i);
		if (scene_find(solo, link.from) &&
		    (link.to == OUTPUT_ID ? link.from == last : scene_find(solo, link.to) != NULL))
			g_array_append_val(solo->connections, link);
	}
	solo->connections_stale = false;
	return solo;
}

static char *name_of(const struct tangible *generator, int key)
{
	const char *type = tangible_type_name(generator);
	if (kind_of(generator) == SOUND_DRUM)
		return g_strdup_printf("%s %d drum %d", type, generator->id, key);
	if (kind_of(generator) == SOUND_TONE)
		return g_strdup_printf("%s %d %s", type, generator->id,
				       tangible_subtype(generator)->name);
	g_autofree char *path =
		g_strdup(generator->slots[tangible_current_part(generator)].filename);
	g_autofree char *file = g_path_get_basename(g_strdelimit(path, "\\", '/'));
	const char *dot = strrchr(file, '.');
	return g_strdup_printf("%s %d %.*s", type, generator->id,
			       (int)(dot ? (size_t)(dot - file) : strlen(file)), file);
}

const struct sound *sound_find(struct lane *lane, const struct scene *scene,
			       const struct tangible *generator, double pitch)
{
	enum sound_kind kind = kind_of(generator);
	int drum_key = kind == SOUND_DRUM ? (int)pitch : 0;
	g_autofree char *fingerprint = fingerprint_of(scene, generator);
	int settings = 0;
	for (size_t i = 0; i < lane->sounds->len; i++) {
		const struct sound *known = lane->sounds->pdata[i];
		if (known->id != generator->id || known->kind != kind ||
		    known->drum_key != drum_key)
			continue;
		if (strcmp(known->fingerprint, fingerprint) == 0)
			return known;
		if (++settings == (kind == SOUND_LOOP ? MAX_LOOP_SETTINGS : MAX_TONE_SETTINGS)) {
			lane->needs_stem = "its sound is changed while it plays";
			return known;
		}
	}
	struct sound *sound = g_new(struct sound, 1);
	*sound = (struct sound){
		.kind = kind,
		.id = generator->id,
		.name = name_of(generator, drum_key),
		.fingerprint = g_steal_pointer(&fingerprint),
		.solo = make_solo(scene, generator->id, lane->id),
		.drum_key = drum_key,
		.loop_beats = kind == SOUND_LOOP ? sound_loop_beats(generator) : 0,
	};
	g_ptr_array_add(lane->sounds, sound);
	return sound;
}

void sound_destroy(struct sound *sound)
{
	scene_destroy(sound->solo);
	g_free(sound->fingerprint);
	g_free(sound->name);
	g_free(sound);
}
