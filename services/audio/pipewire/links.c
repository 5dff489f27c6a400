#include "audio/pipewire/links.h"

#include <errno.h>

#include "audio/engine/engine.h"

struct link {
	struct links *owner;
	struct pw_proxy *proxy; /* NULL for an unused slot */
	struct spa_hook listener;
	uint32_t output;
	uint32_t input;
	enum {
		LINK_ASKED,
		LINK_UP,
		LINK_LOST
	} state;
};

struct links {
	struct pw_core *core;
	void (*on_change)(void *data);
	void *data;
	struct link slots[ENGINE_MAX_CHANNELS];
};

static void on_bound(void *data, uint32_t id)
{
	struct link *link = data;
	link->state = LINK_UP;
	link->owner->on_change(link->owner->data);
}

static void on_removed(void *data)
{
	struct link *link = data;
	link->state = LINK_LOST;
	link->owner->on_change(link->owner->data);
}

/* If someone else has made the same link, that will do. */
static void on_error(void *data, int sequence, int result, const char *message)
{
	if (result == -EEXIST)
		on_bound(data, SPA_ID_INVALID);
	else
		on_removed(data);
}

static const struct pw_proxy_events events = {
	PW_VERSION_PROXY_EVENTS,
	.bound = on_bound,
	.removed = on_removed,
	.error = on_error,
};

static void cut(struct link *link)
{
	if (!link->proxy)
		return;
	spa_hook_remove(&link->listener);
	pw_proxy_destroy(g_steal_pointer(&link->proxy));
}

static void make(struct links *links, struct link *link, uint32_t output, uint32_t input)
{
	if (link->proxy && link->output == output && link->input == input &&
	    link->state != LINK_LOST)
		return;
	cut(link);
	struct pw_properties *properties = pw_properties_new(NULL, NULL);
	pw_properties_setf(properties, PW_KEY_LINK_OUTPUT_PORT, "%u", output);
	pw_properties_setf(properties, PW_KEY_LINK_INPUT_PORT, "%u", input);
	*link = (struct link){.owner = links, .output = output, .input = input};
	link->proxy = pw_core_create_object(links->core, "link-factory", PW_TYPE_INTERFACE_Link,
					    PW_VERSION_LINK, &properties->dict, 0);
	if (link->proxy)
		pw_proxy_add_listener(link->proxy, &link->listener, &events, link);
	pw_properties_free(properties);
}

void links_join(struct links *links, const GArray *outputs, const GArray *inputs)
{
	size_t count = MIN(outputs->len, inputs->len);
	if (count == 1)
		count = MIN(MAX(outputs->len, inputs->len), 2);
	for (size_t i = 0; i < G_N_ELEMENTS(links->slots); i++) {
		if (i < count)
			make(links, &links->slots[i],
			     g_array_index(outputs, uint32_t, MIN(i, outputs->len - 1)),
			     g_array_index(inputs, uint32_t, MIN(i, inputs->len - 1)));
		else
			cut(&links->slots[i]);
	}
}

bool links_are_up(const struct links *links)
{
	for (size_t i = 0; i < G_N_ELEMENTS(links->slots); i++) {
		if (links->slots[i].proxy && links->slots[i].state != LINK_UP)
			return false;
	}
	return links->slots[0].proxy != NULL;
}

struct links *links_create(struct pw_core *core, void (*on_change)(void *data), void *data)
{
	struct links *links = g_new0(struct links, 1);
	*links = (struct links){.core = core, .on_change = on_change, .data = data};
	return links;
}

void links_destroy(struct links *links)
{
	for (size_t i = 0; i < G_N_ELEMENTS(links->slots); i++)
		cut(&links->slots[i]);
	g_free(links);
}
