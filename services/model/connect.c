/* Automatic links always lead towards the centre, so only a hardlink can close a cycle. Every
 * usable hardlink is tried; while a cycle remains, one hardlink on it is set aside, which may give
 * its owner the automatic link back. */
#include "model/connect.h"

#include "model/proximity.h"

/* A tangible's outgoing links, as indices into the scene's tangibles. */
struct outlet {
	int automatic;
	int hard[MAX_HARDLINKS]; /* NOWHERE for one that is not in force */
	int hard_count; /* of those in force */
	int next; /* the link that the cycle search takes next */
	enum {
		UNSEEN,
		ON_PATH,
		CLEAR
	} mark;
};

bool connect_allows(const struct tangible *from, const struct tangible *to)
{
	enum role source = tangible_spec(from)->role;
	enum role target = to ? tangible_spec(to)->role : ROLE_OUTPUT;
	if (source == ROLE_CONTROLLER)
		return target == ROLE_GENERATOR || target == ROLE_EFFECT;
	return (source == ROLE_GENERATOR || source == ROLE_EFFECT) &&
	       (target == ROLE_EFFECT || target == ROLE_OUTPUT);
}

static int set_aside(struct scene *scene, const struct tangible *from, int link, const char *why)
{
	g_autofree char *place = scene_describe(scene, from);
	g_ptr_array_add(scene->link_warnings,
			g_strdup_printf("%s: hardlink to %d is set aside: %s", place,
					from->hardlinks[link].to, why));
	return NOWHERE;
}

static int resolve_hardlink(struct scene *scene, const struct tangible *from, int link)
{
	int32_t id = from->hardlinks[link].to;
	int index = id == OUTPUT_ID ? CENTRE : scene_index(scene, id);
	if (id != OUTPUT_ID && index < 0)
		return set_aside(scene, from, link, "the patch has no such tangible");
	const struct tangible *to = index == CENTRE ? NULL : scene_at(scene, (size_t)index);
	if (!connect_allows(from, to))
		return set_aside(scene, from, link, "these two cannot connect");
	if (from->docked || (to && to->docked))
		return NOWHERE;
	return to && to->type == TYPE_OUTPUT ? CENTRE : index;
}

/* Sets aside the hardlink of the highest id on the cycle that ends `path` and returns to `start`.
 */
static void break_cycle(struct scene *scene, struct outlet *outlets, const int *path, int depth,
			int start)
{
	int owner = -1;
	do {
		depth--;
		if (outlets[path[depth]].hard_count > 0)
			owner = MAX(owner, path[depth]);
	} while (depth > 0 && path[depth] != start);
	g_assert(owner >= 0);
	struct outlet *outlet = &outlets[owner];
	int link = outlet->next - 1;
	outlet->hard[link] =
		set_aside(scene, scene_at(scene, (size_t)owner), link, "it closes a cycle");
	outlet->hard_count--;
}

/* Searches depth first from `root`. Returns false after breaking a cycle, to be called again. */
static bool clear_cycles(struct scene *scene, struct outlet *outlets, int *path, int root)
{
	int depth = 0;
	int target = root;
	do {
		if (target >= 0 && outlets[target].mark == ON_PATH) {
			break_cycle(scene, outlets, path, depth, target);
			while (depth > 0)
				outlets[path[--depth]].mark = UNSEEN;
			return false;
		}
		if (target >= 0 && outlets[target].mark == UNSEEN) {
			outlets[target].mark = ON_PATH;
			outlets[target].next = 0;
			path[depth++] = target;
		}
		if (depth == 0)
			break;
		struct outlet *top = &outlets[path[depth - 1]];
		int links = top->hard_count
				    ? scene_at(scene, (size_t)path[depth - 1])->hardlink_count
				    : 1;
		target = NOWHERE;
		if (top->next < links) {
			target = top->hard_count ? top->hard[top->next] : top->automatic;
			top->next++;
		} else {
			top->mark = CLEAR;
			depth--;
		}
	} while (depth > 0);
	return true;
}

static void append(GArray *connections, const struct scene *scene, const struct tangible *from,
		   int target, const struct hardlink *hardlink)
{
	if (target == NOWHERE)
		return;
	bool controls = tangible_spec(from)->role == ROLE_CONTROLLER;
	struct connection connection = {
		.from = from->id,
		.to = target == CENTRE ? OUTPUT_ID : scene_at(scene, (size_t)target)->id,
		.kind = controls ? CONNECTION_CONTROL : CONNECTION_AUDIO,
		.hard = hardlink != NULL,
		.muted = from->muted || (hardlink && hardlink->muted),
	};
	g_array_append_val(connections, connection);
}

static GArray *list_connections(const struct scene *scene, const struct outlet *outlets)
{
	GArray *connections = g_array_new(false, false, sizeof(struct connection));
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *from = scene_at(scene, i);
		if (outlets[i].hard_count == 0)
			append(connections, scene, from, outlets[i].automatic, NULL);
		for (int link = 0; link < from->hardlink_count; link++)
			append(connections, scene, from, outlets[i].hard[link],
			       &from->hardlinks[link]);
	}
	return connections;
}

static bool same_connections(const struct scene *scene, const GArray *connections)
{
	if (connections->len != scene->connections->len)
		return false;
	for (size_t i = 0; i < connections->len; i++) {
		const struct connection *a = scene_connection(scene, i);
		const struct connection *b = &g_array_index(connections, struct connection, i);
		if (a->from != b->from || a->to != b->to || a->kind != b->kind ||
		    a->hard != b->hard || a->muted != b->muted)
			return false;
	}
	return true;
}

static struct outlet *find_outlets(struct scene *scene)
{
	proximity_update(scene);
	struct outlet *outlets = g_new0(struct outlet, scene->tangibles->len + 1);
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		outlets[i].automatic = proximity_target(scene, i);
		for (int link = 0; link < tangible->hardlink_count; link++) {
			outlets[i].hard[link] = resolve_hardlink(scene, tangible, link);
			outlets[i].hard_count += outlets[i].hard[link] != NOWHERE;
		}
	}
	return outlets;
}

void scene_connect(struct scene *scene)
{
	if (!scene->connections_stale)
		return;
	scene->connections_stale = false;
	g_ptr_array_set_size(scene->link_warnings, 0);
	struct outlet *outlets = find_outlets(scene);
	int *path = g_new0(int, scene->tangibles->len + 1);
	for (int root = 0; root < (int)scene->tangibles->len;)
		root += clear_cycles(scene, outlets, path, root);
	GArray *connections = list_connections(scene, outlets);
	if (!same_connections(scene, connections))
		scene->connection_stamp = ++scene->stamp;
	g_array_unref(scene->connections);
	scene->connections = connections;
	g_free(path);
	g_free(outlets);
}

size_t connect_first_from(const struct scene *scene, int32_t id)
{
	size_t low = 0;
	size_t high = scene->connections->len;
	while (low < high) {
		size_t middle = (low + high) / 2;
		if (scene_connection(scene, middle)->from < id)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

bool connect_reaches(const struct scene *scene, int32_t from, int32_t to)
{
	g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
	g_autoptr(GArray) open = g_array_new(false, false, sizeof(int32_t));
	g_array_append_val(open, from);
	for (size_t next = 0; next < open->len; next++) {
		int32_t id = g_array_index(open, int32_t, next);
		if (id == to)
			return true;
		for (size_t i = connect_first_from(scene, id); i < scene->connections->len; i++) {
			const struct connection *connection = scene_connection(scene, i);
			if (connection->from != id)
				break;
			if (g_hash_table_add(seen, GINT_TO_POINTER(connection->to)))
				g_array_append_val(open, connection->to);
		}
	}
	return false;
}
