/* Assets are what a scene needs from files, decoded into shared memory by the loader. The loader
 * and the engine each derive the same requests from the scene, and meet at a request's key. */
#pragma once

#include "model/scene.h"

/* The numbers travel on the bus, so new kinds go last. */
enum asset_kind {
	ASSET_LOOP, /* a sample prepared to repeat without a seam */
	ASSET_BANK, /* one program of an instrument bank, a kit or a preset; see shm/bank.h */
	ASSET_KIND_COUNT,
};

struct asset_request {
	enum asset_kind kind;
	char *folder; /* the patch's */
	char *file; /* as the patch names it */
	char *options; /* anything else that changes the decoded result; its form is the kind's */
	char *key; /* all of the above in one string */
	bool playing; /* set by asset_requests(): something on the table needs it now */
};

enum asset_state {
	ASSET_LOADING,
	ASSET_READY,
	ASSET_MISSING,
	ASSET_FAILED,
};

struct asset {
	enum asset_state state;
	char *path; /* where the file was found, or "" */
	GPtrArray *segments; /* of char *: names in the store; the first describes the rest */
	GPtrArray *problems; /* of char *: why it is missing or failed, or warnings when ready */
};

/* The most assets that one tangible asks for: a Loop's slots, then their stretched copies. */
#define TANGIBLE_ASSETS 8
#define STRETCHED_ASSET(slot) (LOOP_SLOTS + (slot))
G_STATIC_ASSERT(STRETCHED_ASSET(LOOP_SLOTS) <= TANGIBLE_ASSETS);

/* The `options` of an ASSET_LOOP are empty, or one of these and a number. */
#define STRETCH_TO_SECONDS "seconds="
#define STRETCH_BY_RATIO "ratio="

struct asset_request *asset_request_create(enum asset_kind kind, const char *folder,
					   const char *file, const char *options);
void asset_request_destroy(struct asset_request *request);

/* What a tangible needs for its slot `index`, or NULL for nothing. */
struct asset_request *asset_request_for(const struct scene *scene, const struct tangible *tangible,
					int index);

/* What an ASSET_BANK asks for: a name, or else the first program of a kind. */
const char *asset_bank_program(const struct asset_request *request, bool *drums);

/* Every distinct request of the scene, the most urgent first. The array owns them. */
GPtrArray *asset_requests(const struct scene *scene);

struct asset *asset_create(enum asset_state state);
void asset_destroy(struct asset *asset);

/* An empty table from owned keys to owned assets. */
GHashTable *asset_table_create(void);

/* Appends each problem once, after the place of the first tangible that it concerns. */
void asset_table_warn(GHashTable *assets, const struct scene *scene, GPtrArray *warnings);
