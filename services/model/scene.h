/* A patch as it stands now: its tangibles, sorted by id, and the connections derived from them.
 * A scene belongs to one thread. Whoever changes a tangible calls scene_touch(), which is how
 * deltas and the engine learn what changed. */
#pragma once

#include "model/tangible.h"

#define MAX_TANGIBLES 8192

enum connection_kind {
	CONNECTION_AUDIO,
	CONNECTION_CONTROL,
};

struct connection {
	int32_t from;
	int32_t to;
	enum connection_kind kind;
	bool hard;
	bool muted;
};

struct background {
	double color[3];
	char *texture;
	double alpha;
	double rotation;
	double revolution;
	double random;
};

extern const struct part_spec background_part;

struct scene {
	/* Differs between two loads, even of one file. Modules keep their state while it holds. */
	uint64_t load_id;
	char *name;
	GPtrArray *authors; /* of char * */
	char *path; /* the patch file, as messages name it */
	char *folder; /* absolute; where its samples are sought first */
	struct background background;
	GPtrArray *tangibles; /* of struct tangible * */
	GArray *connections; /* of struct connection, by `from` */
	GArray *neighbours; /* private to proximity.c; NULL until connections are sought */
	GPtrArray *warnings; /* of char *: what reading the file found */
	GPtrArray *link_warnings; /* of char *: hardlinks that are set aside at present */
	GBytes *source; /* the file's XML, which saving amends; NULL in a copy from the bus */
	uint64_t stamp; /* rises with every change */
	uint64_t removal_stamp; /* when a tangible was last removed */
	uint64_t connection_stamp; /* when `connections` last changed */
	bool connections_stale; /* scene_connect() has work to do */
};

struct scene *scene_create(void);
struct scene *scene_clone(const struct scene *scene);
void scene_destroy(struct scene *scene);

static inline struct tangible *scene_at(const struct scene *scene, size_t index)
{
	return g_ptr_array_index(scene->tangibles, index);
}

static inline const struct connection *scene_connection(const struct scene *scene, size_t index)
{
	return &g_array_index(scene->connections, struct connection, index);
}

/* The position of `id` in `tangibles`, or -1. */
int scene_index(const struct scene *scene, int32_t id);
struct tangible *scene_find(const struct scene *scene, int32_t id);

/* Takes ownership, replacing any tangible of the same id. */
void scene_put(struct scene *scene, struct tangible *tangible);
void scene_remove(struct scene *scene, int32_t id);
void scene_touch(struct scene *scene, struct tangible *tangible);

/* The Tempo, Volume or Tonalizer in force, or NULL: the lowest id on the table, else the lowest
 * docked one. A docked Tonalizer does not apply. */
const struct tangible *scene_global(const struct scene *scene, enum tangible_type type);

/* A parameter of that global, or the catalog's initial value without one. */
double scene_global_param(const struct scene *scene, enum tangible_type type, int param);

/* "set.rtp:41: Loop 24", the start of a message about a tangible. The caller frees it. */
char *scene_describe(const struct scene *scene, const struct tangible *tangible);
