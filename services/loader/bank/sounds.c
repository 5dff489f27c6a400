/* A draft's sounds: files, and the few that are computed. */
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "loader/bank/draft.h"
#include "loader/sound_file.h"
#include "model/error.h"
#include "model/mapping.h"

#define MIDDLE_C 60
#define SINE_FRAMES 128
#define NOISE_FRAMES 96000
#define GENERATED_RATE 48000

static char *identity_of(const char *path, const char *variant)
{
	return g_strconcat(path, "\n", variant, NULL);
}

struct sound *draft_add_sound(struct draft *draft, const struct sound *sound)
{
	g_autofree char *identity = identity_of(sound->path, sound->variant);
	struct sound *own = g_hash_table_lookup(draft->sounds, identity);
	if (own)
		return own;
	own = g_memdup2(sound, sizeof(*sound));
	own->name = g_strdup(sound->name);
	own->path = g_strdup(sound->path);
	own->variant = g_strdup(sound->variant);
	g_hash_table_insert(draft->sounds, g_steal_pointer(&identity), own);
	return own;
}

static bool decode_file(const struct sound *sound, struct shm_store *store,
			struct shm_segment **segment, GError **error)
{
	struct sample sample;
	return sound_file_decode(store, sound->path, segment, &sample, error);
}

static void read_header(struct draft *draft, struct sound *sound, const char *place)
{
	SF_INFO info = {0};
	SF_INSTRUMENT instrument = {0};
	SNDFILE *file = sf_open(sound->path, SFM_READ, &info);
	if (!file) {
		draft_warn(draft, "%s: sample \"%s\" cannot be played: %s", place, sound->name,
			   sf_strerror(NULL));
		sound->decode = NULL;
		return;
	}
	bool described = sf_command(file, SFC_GET_INSTRUMENT, &instrument, sizeof(instrument));
	sound->root_key = described ? instrument.basenote & 127 : MIDDLE_C;
	if (described && instrument.loop_count > 0 && instrument.loops[0].mode != SF_LOOP_NONE) {
		sound->loop_start = instrument.loops[0].start;
		sound->loop_end = instrument.loops[0].end;
	}
	sf_close(file);
}

const struct sound *draft_find_sound(struct draft *draft, const char *folder, const char *name,
				     const char *place)
{
	g_autofree char *path = locator_find(draft->locator, folder, name);
	g_autofree char *real = path ? realpath(path, NULL) : NULL;
	if (!real) {
		draft->missing_count++;
		if (draft_first_mention(draft, name))
			draft_warn(draft,
				   "%s: sample \"%s\" not found; add its folder with --library",
				   place, name);
		return NULL;
	}
	g_autofree char *base = g_path_get_basename(path);
	guint known = g_hash_table_size(draft->sounds);
	struct sound *sound =
		draft_add_sound(draft, &(struct sound){base, real, "plain", decode_file});
	if (g_hash_table_size(draft->sounds) > known) {
		read_header(draft, sound, place);
		g_ptr_array_add(draft->files, g_steal_pointer(&path));
	}
	draft->missing_count += !sound->decode;
	return sound->decode ? sound : NULL;
}

static bool generate(const struct sound *sound, struct shm_store *store,
		     struct shm_segment **segment, GError **error)
{
	bool sine = strcmp(sound->name, "*sine") == 0;
	bool noise = strcmp(sound->name, "*noise") == 0;
	struct sample sample;
	if (sample_allocate(store, 1, sound->loop_end,
			    sine ? SINE_FRAMES * mapping_note_hz(MIDDLE_C) : GENERATED_RATE,
			    segment, &sample) < 0)
		return fail(error, SHM_NO_ROOM);
	GRand *random = g_rand_new_with_seed(1);
	for (int64_t i = 0; (sine || noise) && i < sample.frames; i++)
		sample.channels[0][i] = (float)(sine ? sin(2 * M_PI * (double)i / SINE_FRAMES)
						     : g_rand_double_range(random, -0.5, 0.5));
	g_rand_free(random);
	return true;
}

const struct sound *draft_generated_sound(struct draft *draft, const char *name)
{
	static const struct {
		char *name;
		uint32_t frames;
	} known[] = {
		{"*sine", 16 * SINE_FRAMES}, {"*noise", NOISE_FRAMES}, {"*silence", SINE_FRAMES}};
	for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
		struct sound sound = {known[i].name,        "",
				      known[i].name,        generate,
				      .root_key = MIDDLE_C, .loop_end = known[i].frames};
		if (strcmp(name, known[i].name) == 0)
			return draft_add_sound(draft, &sound);
	}
	return NULL;
}
