#include "tracking/source.h"

#include <string.h>

#define MAX_LATE_FRAMES 100
/* Counters wrap after 31 bits or after 32; comparing 31 serves both. */
#define COUNTER_MASK 0x7fffffffU

struct source *source_create(const char *name, const char *address)
{
	struct source *source = g_new0(struct source, 1);
	source->name = g_strdup(name);
	source->address = g_strdup(address);
	for (int i = 0; i < PROFILE_COUNT; i++)
		source->streams[i] = (struct stream){.source = source, .profile = (enum profile)i};
	return source;
}

void source_destroy(struct source *source)
{
	g_free(source->address);
	g_free(source->name);
	g_free(source);
}

/* Some trackers give their name in only some bundles, so an address stands in for a missing one. */
struct source *source_find(const GPtrArray *sources, const char *name, const char *address)
{
	struct source *found = NULL;
	for (size_t i = 0; i < sources->len; i++) {
		struct source *source = sources->pdata[i];
		if (name && source->name) {
			if (strcmp(name, source->name) == 0)
				return source;
		} else if (strcmp(address, source->address) == 0 &&
			   (!found || source->heard_ns > found->heard_ns)) {
			found = source;
		}
	}
	return found;
}

static enum frame_order order_in(const struct stream *stream, const struct tuio_frame *frame)
{
	if (!frame->numbered || !stream->counting)
		return FRAME_NEXT;
	uint32_t behind = ((uint32_t)stream->number - (uint32_t)frame->number) & COUNTER_MASK;
	if (behind == 0)
		return FRAME_CONTINUED;
	if (behind <= MAX_LATE_FRAMES)
		return FRAME_LATE;
	return behind <= COUNTER_MASK / 2 ? FRAME_RESTARTED : FRAME_NEXT;
}

static void move_to(struct source *source, const char *address)
{
	g_free(source->address);
	source->address = g_strdup(address);
	for (int i = 0; i < PROFILE_COUNT; i++)
		source->streams[i].counting = false;
}

enum frame_order source_admit(struct source *source, const struct tuio_frame *frame, int64_t now_ns)
{
	struct stream *stream = &source->streams[frame->profile];
	bool moved = strcmp(source->address, frame->address) != 0;
	if (moved)
		move_to(source, frame->address);
	if (!source->name)
		source->name = g_strdup(frame->name);
	enum frame_order order = moved ? FRAME_RESTARTED : order_in(stream, frame);
	if (order == FRAME_LATE)
		return order;
	if (frame->numbered) {
		stream->counting = true;
		stream->number = frame->number;
	}
	source->heard_ns = stream->heard_ns = now_ns;
	return order;
}
