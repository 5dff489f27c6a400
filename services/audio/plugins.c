#include "audio/plugins.h"

#include <stdatomic.h>
#include <string.h>

#include "audio/ladspa_effect.h"

#define LEDGER_SEGMENT "plugins"
#define LEDGER_ENTRIES 256
#define MOST_CRASHES 2
/* A process may be killed for other reasons while it is in a plugin, so old crashes lapse. */
#define CRASH_MEMORY_US (G_TIME_SPAN_HOUR)

static const struct shm_format ledger_format = {.magic = 0x54504c47, .version = 1};

struct entry {
	char name[128]; /* "" for a free entry */
	atomic_bool in_control_thread;
	atomic_bool in_audio_thread;
	uint32_t crashes;
	int64_t last_crash_us;
};

struct plugins {
	struct plugin_host host;
	void (*on_problem)(void *data, const char *problem);
	void *data;
	struct shm_segment *ledger; /* LEDGER_ENTRIES entries, or NULL */
	struct entry spare;
	GPtrArray *bypassed; /* of struct guest */
	GHashTable *told;
};

struct guest {
	struct plugin plugin;
	struct plugins *owner;
	struct entry *entry;
	struct ladspa_effect *effect; /* NULL if it is bypassed */
	char *problem;
};

static struct entry *entry_for(struct plugins *plugins, const char *name)
{
	for (size_t i = 0; plugins->ledger && i < LEDGER_ENTRIES; i++) {
		struct entry *entry = (struct entry *)plugins->ledger->data + i;
		if (!entry->name[0])
			g_strlcpy(entry->name, name, sizeof(entry->name));
		if (strncmp(entry->name, name, sizeof(entry->name) - 1) == 0)
			return entry;
	}
	return &plugins->spare;
}

static void process(struct plugin *plugin, const float *values, struct signal *signal)
{
	struct guest *guest = (struct guest *)plugin;
	if (!guest->effect)
		return;
	atomic_store(&guest->entry->in_audio_thread, true);
	ladspa_effect_process(guest->effect, values, signal);
	atomic_store(&guest->entry->in_audio_thread, false);
}

static void close_guest(struct plugin *plugin)
{
	struct guest *guest = (struct guest *)plugin;
	atomic_store(&guest->entry->in_control_thread, true);
	g_clear_pointer(&guest->effect, ladspa_effect_close);
	atomic_store(&guest->entry->in_control_thread, false);
	g_ptr_array_remove(guest->owner->bypassed, guest);
	g_free(guest->problem);
	g_free(guest);
}

static void bypass(struct guest *guest, const char *name, const char *reason)
{
	struct plugins *plugins = guest->owner;
	guest->problem = g_strdup_printf("the LADSPA plugin \"%s\" is bypassed: %s", name, reason);
	g_ptr_array_add(plugins->bypassed, guest);
	if (g_hash_table_add(plugins->told, g_strdup(guest->problem)) && plugins->on_problem)
		plugins->on_problem(plugins->data, guest->problem);
}

static struct plugin *open_guest(struct plugin_host *host, const char *name,
				 const char *const *controls, size_t control_count, double rate)
{
	struct plugins *plugins = (struct plugins *)host;
	struct guest *guest = g_new(struct guest, 1);
	*guest = (struct guest){{process, close_guest}, plugins, entry_for(plugins, name)};
	if (guest->entry->crashes >= MOST_CRASHES) {
		bypass(guest, name,
		       "it keeps crashing audio; it is tried again when the table is next started");
		return &guest->plugin;
	}
	g_autoptr(GError) error = NULL;
	atomic_store(&guest->entry->in_control_thread, true);
	guest->effect = ladspa_effect_open(name, controls, control_count, rate, &error);
	atomic_store(&guest->entry->in_control_thread, false);
	if (!guest->effect)
		bypass(guest, name, error->message);
	return &guest->plugin;
}

static void count_crashes(struct entry *entries)
{
	int64_t now_us = g_get_monotonic_time();
	for (struct entry *entry = entries; entry < entries + LEDGER_ENTRIES; entry++) {
		bool opening = atomic_exchange(&entry->in_control_thread, false);
		if (!atomic_exchange(&entry->in_audio_thread, false) && !opening)
			continue;
		entry->crashes =
			now_us - entry->last_crash_us < CRASH_MEMORY_US ? entry->crashes + 1 : 1;
		entry->last_crash_us = now_us;
	}
}

void plugins_claim_ledger(struct plugins *plugins, struct shm_store *store)
{
	size_t size = LEDGER_ENTRIES * sizeof(struct entry);
	if (shm_store_open(store, LEDGER_SEGMENT, &ledger_format, SHM_WRITE, &plugins->ledger) ==
		    0 &&
	    plugins->ledger->size >= size) {
		count_crashes(plugins->ledger->data);
		return;
	}
	g_clear_pointer(&plugins->ledger, shm_segment_unref);
	if (shm_store_allocate(store, &ledger_format, size, &plugins->ledger) == 0)
		shm_store_publish(store, plugins->ledger, LEDGER_SEGMENT);
}

struct plugins *plugins_create(void (*on_problem)(void *data, const char *problem), void *data)
{
	struct plugins *plugins = g_new0(struct plugins, 1);
	plugins->host.open = open_guest;
	plugins->on_problem = on_problem;
	plugins->data = data;
	plugins->bypassed = g_ptr_array_new();
	plugins->told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	return plugins;
}

void plugins_destroy(struct plugins *plugins)
{
	g_hash_table_unref(plugins->told);
	g_ptr_array_unref(plugins->bypassed);
	g_clear_pointer(&plugins->ledger, shm_segment_unref);
	g_free(plugins);
}

struct plugin_host *plugins_host(struct plugins *plugins)
{
	return &plugins->host;
}

const char *plugins_problem(const struct plugins *plugins)
{
	return plugins->bypassed->len ? ((const struct guest *)plugins->bypassed->pdata[0])->problem
				      : NULL;
}
