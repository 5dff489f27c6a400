/* The scene service's state, shared by the files that handle its messages. */
#pragma once

#include "ipc/actor.h"
#include "ipc/reminder.h"
#include "scene/history.h"
#include "scene/holds.h"
#include "scene/keeper.h"

struct scene_service {
	struct actor *actor;
	struct scene *scene; /* NULL only until the first patch has been read */
	struct keeper *keeper;
	struct history *history;
	struct holds *holds;
	struct tracking_frame frame; /* the latest */
	struct tracking_cursor cursor;
	GHashTable *assets; /* the loader's latest table */
	uint64_t assets_load_id; /* the load that it is complete for */
	int64_t revision;
	uint64_t published_stamp;
	struct reminder reminder;
	GQueue loads; /* of struct load *, in order; the head is under way */
	GQueue saves; /* of struct save *, likewise */
};

/* After any change to the scene: connects it, publishes the change and has it saved. */
void service_commit(struct scene_service *service);

/* Takes a scene that has just been read or restored. */
void service_replace_scene(struct scene_service *service, struct scene *scene);

void service_publish_snapshot(struct scene_service *service);

/* Publishes a delta, which is empty if nothing has changed; that too lets a mirror see a gap. */
void service_publish_delta(struct scene_service *service);

/* The scene with all its warnings, the loader's included. */
void service_pack_scene(const struct scene_service *service, struct pack *pack);

/* Answers once the scene as it is now is on the disk. */
void service_reply_when_durable(struct scene_service *service, struct request *request);
