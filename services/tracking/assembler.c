#include "tracking/assembler.h"

#include <string.h>

struct assembler {
	GPtrArray *open; /* of struct tuio_frame, the oldest first */
};

void tuio_frame_destroy(struct tuio_frame *frame)
{
	g_clear_pointer(&frame->alive, g_hash_table_unref);
	g_hash_table_unref(frame->sightings);
	g_free(frame->name);
	g_free(frame->address);
	g_free(frame);
}

static void free_frame(void *frame)
{
	tuio_frame_destroy(frame);
}

struct assembler *assembler_create(void)
{
	struct assembler *assembler = g_new0(struct assembler, 1);
	assembler->open = g_ptr_array_new_with_free_func(free_frame);
	return assembler;
}

void assembler_destroy(struct assembler *assembler)
{
	g_ptr_array_unref(assembler->open);
	g_free(assembler);
}

static guint find_or_open(struct assembler *assembler, const char *address, enum profile profile)
{
	for (guint i = 0; i < assembler->open->len; i++) {
		const struct tuio_frame *frame = assembler->open->pdata[i];
		if (frame->profile == profile && strcmp(frame->address, address) == 0)
			return i;
	}
	if (assembler->open->len == ASSEMBLER_MAX_SENDERS)
		g_ptr_array_remove_index(assembler->open, 0);
	struct tuio_frame *frame = g_new0(struct tuio_frame, 1);
	frame->profile = profile;
	frame->address = g_strdup(address);
	frame->sightings = g_hash_table_new_full(NULL, NULL, NULL, g_free);
	g_ptr_array_add(assembler->open, frame);
	return assembler->open->len - 1;
}

static void forget_contents(struct tuio_frame *frame)
{
	g_clear_pointer(&frame->alive, g_hash_table_unref);
	g_hash_table_remove_all(frame->sightings);
}

/* Sources may share a sender, such as a proxy; one's unfinished frame is not the next one's. */
static void set_name(struct tuio_frame *frame, const char *name)
{
	if (frame->name && strcmp(frame->name, name) != 0)
		forget_contents(frame);
	g_free(frame->name);
	frame->name = g_strdup(name);
}

/* A repeat has the number -1; TUIO 2.0 reserves 0 for it as well. */
static void set_number(struct tuio_frame *frame, int32_t number)
{
	if (frame->numbered && frame->number != number)
		forget_contents(frame);
	frame->number = number;
	frame->numbered = number != -1 && (number != 0 || frame->profile != PROFILE_TUIO2);
}

static void add_sighting(struct tuio_frame *frame, const struct sighting *sighting)
{
	if (g_hash_table_size(frame->sightings) < ASSEMBLER_MAX_SIGHTINGS)
		g_hash_table_insert(frame->sightings, GINT_TO_POINTER(sighting->session),
				    g_memdup2(sighting, sizeof(*sighting)));
}

struct tuio_frame *assembler_add(struct assembler *assembler, const char *address,
				 const struct tuio_message *message)
{
	guint index = find_or_open(assembler, address, message->profile);
	struct tuio_frame *frame = assembler->open->pdata[index];
	if (message->name && message->name[0])
		set_name(frame, message->name);
	if (message->kind == TUIO_FSEQ || message->kind == TUIO_FRM)
		set_number(frame, message->frame_number);
	if (message->kind == TUIO_SET)
		add_sighting(frame, &message->sighting);
	if (message->kind == TUIO_ALIVE || message->kind == TUIO_ALV) {
		g_clear_pointer(&frame->alive, g_hash_table_unref);
		frame->alive = tuio_living_sessions(message);
	}
	bool complete = message->kind == TUIO_FSEQ || message->kind == TUIO_ALV;
	return complete ? g_ptr_array_steal_index(assembler->open, index) : NULL;
}
