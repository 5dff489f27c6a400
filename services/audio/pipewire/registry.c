#include "audio/pipewire/registry.h"

#include <pipewire/extensions/metadata.h>
#include <spa/utils/json.h>

#define MAX_NAME 512

struct graph_port {
	uint32_t id;
	uint32_t node_id;
	uint32_t index;
	enum pw_direction direction;
	bool is_midi;
	bool is_hardware;
	char *name;
	char *alias; /* "device:port", as people know it */
};

static const struct {
	const char *media_class;
	const char *default_key;
} roles[] = {
	[PW_DIRECTION_INPUT] = {"Audio/Sink", "default.audio.sink"},
	[PW_DIRECTION_OUTPUT] = {"Audio/Source", "default.audio.source"},
};

struct registry {
	struct pw_registry *proxy;
	struct spa_hook listener;
	struct pw_metadata *metadata;
	struct spa_hook metadata_listener;
	uint32_t metadata_id;
	char defaults[2][MAX_NAME]; /* by direction */
	GArray *nodes; /* in order of appearance */
	GArray *ports; /* by index within their node */
	void (*on_change)(void *data);
	void *data;
};

/* The value is {"name": "..."}. */
static void read_default(const char *value, char *name)
{
	struct spa_json outer;
	struct spa_json object;
	char key[16];
	name[0] = 0;
	spa_json_init(&outer, value, strlen(value));
	if (spa_json_enter_object(&outer, &object) <= 0)
		return;
	while (spa_json_get_string(&object, key, sizeof(key)) > 0) {
		const char *skipped = NULL;
		if (spa_streq(key, "name") ? spa_json_get_string(&object, name, MAX_NAME) <= 0
					   : spa_json_next(&object, &skipped) <= 0)
			return;
	}
}

static int on_property(void *data, uint32_t subject, const char *key, const char *type,
		       const char *value)
{
	struct registry *registry = data;
	for (size_t i = 0; subject == PW_ID_CORE && i < G_N_ELEMENTS(roles); i++) {
		if (!key || spa_streq(key, roles[i].default_key))
			read_default(value ? value : "", registry->defaults[i]);
	}
	registry->on_change(registry->data);
	return 0;
}

static const struct pw_metadata_events metadata_events = {
	PW_VERSION_METADATA_EVENTS,
	.property = on_property,
};

static const char *text_of(const struct spa_dict *properties, const char *key)
{
	const char *text = spa_dict_lookup(properties, key);
	return text ? text : "";
}

static uint32_t number_of(const struct spa_dict *properties, const char *key)
{
	return (uint32_t)g_ascii_strtoull(text_of(properties, key), NULL, 10);
}

static void add_node(struct registry *registry, uint32_t id, const struct spa_dict *properties)
{
	struct graph_node node = {
		.id = id,
		.name = g_strdup(text_of(properties, PW_KEY_NODE_NAME)),
		.description = g_strdup(text_of(properties, PW_KEY_NODE_DESCRIPTION)),
		.media_class = g_strdup(text_of(properties, PW_KEY_MEDIA_CLASS)),
		.is_device = spa_dict_lookup(properties, PW_KEY_DEVICE_ID) != NULL,
	};
	g_array_append_val(registry->nodes, node);
}

static void clear_node(void *data)
{
	struct graph_node *node = data;
	g_free(node->media_class);
	g_free(node->description);
	g_free(node->name);
}

static void clear_port(void *data)
{
	struct graph_port *port = data;
	g_free(port->alias);
	g_free(port->name);
}

static int compare_ports(const void *a, const void *b)
{
	return (int)((const struct graph_port *)a)->index -
	       (int)((const struct graph_port *)b)->index;
}

static void add_port(struct registry *registry, uint32_t id, const struct spa_dict *properties)
{
	const char *format = text_of(properties, PW_KEY_FORMAT_DSP);
	bool is_midi = g_str_has_suffix(format, "midi") || g_str_has_suffix(format, "UMP");
	if (!is_midi && !g_str_has_suffix(format, "audio"))
		return;
	struct graph_port port = {
		.is_midi = is_midi,
		.is_hardware = spa_atob(text_of(properties, PW_KEY_PORT_PHYSICAL)),
		.name = g_strdup(text_of(properties, PW_KEY_PORT_NAME)),
		.alias = g_strdup(text_of(properties, PW_KEY_PORT_ALIAS)),
		.id = id,
		.node_id = number_of(properties, PW_KEY_NODE_ID),
		.index = number_of(properties, PW_KEY_PORT_ID),
		.direction = spa_streq(text_of(properties, PW_KEY_PORT_DIRECTION), "in")
				     ? PW_DIRECTION_INPUT
				     : PW_DIRECTION_OUTPUT,
	};
	g_array_append_val(registry->ports, port);
	g_array_sort(registry->ports, compare_ports);
}

static void add_metadata(struct registry *registry, uint32_t id, const struct spa_dict *properties)
{
	if (registry->metadata || !spa_streq(text_of(properties, PW_KEY_METADATA_NAME), "default"))
		return;
	registry->metadata_id = id;
	registry->metadata = pw_registry_bind(registry->proxy, id, PW_TYPE_INTERFACE_Metadata,
					      PW_VERSION_METADATA, 0);
	if (registry->metadata)
		pw_metadata_add_listener(registry->metadata, &registry->metadata_listener,
					 &metadata_events, registry);
}

static void drop_metadata(struct registry *registry)
{
	if (!registry->metadata)
		return;
	spa_hook_remove(&registry->metadata_listener);
	pw_proxy_destroy((struct pw_proxy *)g_steal_pointer(&registry->metadata));
}

static void on_global(void *data, uint32_t id, uint32_t permissions, const char *type,
		      uint32_t version, const struct spa_dict *properties)
{
	struct registry *registry = data;
	if (properties && spa_streq(type, PW_TYPE_INTERFACE_Node))
		add_node(registry, id, properties);
	else if (properties && spa_streq(type, PW_TYPE_INTERFACE_Port))
		add_port(registry, id, properties);
	else if (properties && spa_streq(type, PW_TYPE_INTERFACE_Metadata))
		add_metadata(registry, id, properties);
	registry->on_change(registry->data);
}

static void on_global_remove(void *data, uint32_t id)
{
	struct registry *registry = data;
	for (guint i = registry->nodes->len; i-- > 0;) {
		if (g_array_index(registry->nodes, struct graph_node, i).id == id)
			g_array_remove_index(registry->nodes, i);
	}
	for (guint i = registry->ports->len; i-- > 0;) {
		if (g_array_index(registry->ports, struct graph_port, i).id == id)
			g_array_remove_index(registry->ports, i);
	}
	if (id == registry->metadata_id)
		drop_metadata(registry);
	registry->on_change(registry->data);
}

static const struct pw_registry_events registry_events = {
	PW_VERSION_REGISTRY_EVENTS,
	.global = on_global,
	.global_remove = on_global_remove,
};

struct registry *registry_create(struct pw_core *core, void (*on_change)(void *data), void *data)
{
	struct registry *registry = g_new0(struct registry, 1);
	registry->on_change = on_change;
	registry->data = data;
	registry->nodes = g_array_new(false, false, sizeof(struct graph_node));
	registry->ports = g_array_new(false, false, sizeof(struct graph_port));
	g_array_set_clear_func(registry->nodes, clear_node);
	g_array_set_clear_func(registry->ports, clear_port);
	registry->proxy = pw_core_get_registry(core, PW_VERSION_REGISTRY, 0);
	pw_registry_add_listener(registry->proxy, &registry->listener, &registry_events, registry);
	return registry;
}

void registry_destroy(struct registry *registry)
{
	drop_metadata(registry);
	spa_hook_remove(&registry->listener);
	pw_proxy_destroy((struct pw_proxy *)registry->proxy);
	g_array_unref(registry->ports);
	g_array_unref(registry->nodes);
	g_free(registry);
}

const struct graph_node *registry_choose(const struct registry *registry,
					 enum pw_direction direction, const char *name)
{
	const char *wanted = name[0] ? name : registry->defaults[direction];
	const struct graph_node *first = NULL;
	for (size_t i = 0; i < registry->nodes->len; i++) {
		const struct graph_node *node =
			&g_array_index(registry->nodes, struct graph_node, i);
		g_autoptr(GArray) ports = registry_ports(registry, node->id, direction);
		if (ports->len == 0)
			continue;
		if (wanted[0] &&
		    (spa_streq(node->name, wanted) || spa_streq(node->description, wanted)))
			return node;
		if (!first && g_str_has_prefix(node->media_class, roles[direction].media_class))
			first = node;
	}
	return name[0] ? NULL : first;
}

GArray *registry_ports(const struct registry *registry, uint32_t node_id,
		       enum pw_direction direction)
{
	GArray *ids = g_array_new(false, false, sizeof(uint32_t));
	for (size_t i = 0; i < registry->ports->len; i++) {
		const struct graph_port *port =
			&g_array_index(registry->ports, struct graph_port, i);
		if (port->node_id == node_id && port->direction == direction && !port->is_midi)
			g_array_append_val(ids, port->id);
	}
	return ids;
}

/* The kernel's loopback port calls itself hardware, but carries what other programs play. */
static bool is_asked_for(const struct graph_port *port, char *const *names)
{
	g_autofree char *both = g_strconcat(port->alias, "\n", port->name, NULL);
	g_autofree char *lower = g_ascii_strdown(both, -1);
	for (char *const *name = names; *name; name++) {
		g_autofree char *wanted = g_ascii_strdown(*name, -1);
		if (strstr(lower, wanted))
			return true;
	}
	return !names[0] && port->is_hardware && !strstr(lower, "midi through");
}

void registry_midi_links(const struct registry *registry, uint32_t node_id, char *const *names,
			 GArray *outputs, GArray *inputs)
{
	const struct graph_port *ports = (const struct graph_port *)registry->ports->data;
	const struct graph_port *own = NULL;
	for (size_t i = 0; i < registry->ports->len; i++) {
		if (ports[i].is_midi && ports[i].node_id == node_id)
			own = &ports[i];
	}
	for (size_t i = 0; own && i < registry->ports->len; i++) {
		if (ports[i].is_midi && ports[i].direction == PW_DIRECTION_OUTPUT &&
		    is_asked_for(&ports[i], names)) {
			g_array_append_val(outputs, ports[i].id);
			g_array_append_val(inputs, own->id);
		}
	}
}
