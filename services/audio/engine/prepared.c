#include "audio/engine/prepared.h"

#include <stdlib.h>
#include <string.h>

#include "model/asset.h"

#define ALIGNMENT 64

/* Counted, because successive settings share it. */
struct memory {
	void *data;
	size_t size;
};

struct held {
	void *object;
	GDestroyNotify release;
};

struct prepared {
	GPtrArray *assets[TANGIBLE_ASSETS];
	struct memory *memories[NODE_MEMORIES];
	GSList *held;
	_Alignas(ALIGNMENT) char settings[];
};

void *resident_alloc(size_t size)
{
	size = (MAX(size, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
	void *data = aligned_alloc(ALIGNMENT, size);
	if (!data)
		g_error("out of memory");
	/* Unlike memset(), this cannot be optimised into a calloc() that touches nothing. */
	explicit_bzero(data, size);
	return data;
}

const GPtrArray *prepare_asset(struct preparation *preparation, int index)
{
	struct asset_request *request =
		asset_request_for(preparation->scene, preparation->tangible, index);
	GPtrArray *segments =
		request ? g_hash_table_lookup(preparation->assets->by_key, request->key) : NULL;
	asset_request_destroy(request);
	if (segments && !preparation->prepared->assets[index])
		preparation->prepared->assets[index] = g_ptr_array_ref(segments);
	return segments;
}

const GPtrArray *prepare_previous_asset(struct preparation *preparation, int index)
{
	GPtrArray *segments = preparation->previous ? preparation->previous->assets[index] : NULL;
	if (segments && !preparation->prepared->assets[index])
		preparation->prepared->assets[index] = g_ptr_array_ref(segments);
	return segments;
}

void *prepare_memory(struct preparation *preparation, int slot, size_t *size)
{
	struct memory *memory =
		preparation->previous ? preparation->previous->memories[slot] : NULL;
	if (memory && memory->size >= *size) {
		memory = g_rc_box_acquire(memory);
	} else {
		memory = g_rc_box_new(struct memory);
		*memory = (struct memory){resident_alloc(*size), *size};
	}
	preparation->prepared->memories[slot] = memory;
	*size = memory->size;
	return memory->data;
}

void prepare_hold(struct preparation *preparation, void *object, GDestroyNotify release)
{
	struct held held = {object, release};
	preparation->prepared->held =
		g_slist_prepend(preparation->prepared->held, g_memdup2(&held, sizeof(held)));
}

const void *prepare_previous(const struct preparation *preparation)
{
	return preparation->previous ? preparation->previous->settings : NULL;
}

struct prepared *prepared_create(const struct module *module, struct preparation *preparation,
				 const struct prepared *previous)
{
	struct prepared *prepared = resident_alloc(sizeof(*prepared) + module->settings_size);
	preparation->prepared = prepared;
	preparation->previous = previous;
	module->prepare(prepared->settings, preparation);
	if (previous && memcmp(prepared->settings, previous->settings, module->settings_size) == 0)
		g_clear_pointer(&prepared, prepared_destroy);
	return prepared;
}

static void free_memory(void *memory)
{
	free(((struct memory *)memory)->data);
}

static void release_held(void *data)
{
	struct held *held = data;
	held->release(held->object);
	g_free(held);
}

void prepared_destroy(struct prepared *prepared)
{
	g_slist_free_full(prepared->held, release_held);
	for (size_t i = 0; i < TANGIBLE_ASSETS; i++) {
		if (prepared->assets[i])
			g_ptr_array_unref(prepared->assets[i]);
	}
	for (size_t i = 0; i < NODE_MEMORIES; i++) {
		if (prepared->memories[i])
			g_rc_box_release_full(prepared->memories[i], free_memory);
	}
	free(prepared);
}

const void *prepared_settings(const struct prepared *prepared)
{
	return prepared->settings;
}

void prepared_clear_memory(const void *settings)
{
	const struct prepared *prepared =
		(const void *)((const char *)settings - offsetof(struct prepared, settings));
	for (size_t i = 0; i < NODE_MEMORIES; i++) {
		if (prepared->memories[i])
			memset(prepared->memories[i]->data, 0, prepared->memories[i]->size);
	}
}
