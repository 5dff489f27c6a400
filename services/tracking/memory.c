#include "tracking/memory.h"

#include "tracking/markers.h"

#define FORMAT_VERSION 1

static void pack_marker(struct pack *pack, const struct marker *marker)
{
	pack_map(pack, NULL);
	tracked_object_pack(pack, &marker->object);
	pack_bool(pack, "lost", marker->dock_ns != NEVER);
	if (marker->owner) {
		const struct source *source = marker->owner->source;
		pack_text(pack, "name", source->name ? source->name : "");
		pack_text(pack, "address", source->address);
		pack_int(pack, "profile", marker->owner->profile);
		pack_int(pack, "session", marker->session);
	}
	pack_end(pack);
}

void memory_pack(struct pack *pack, const struct surface *surface)
{
	pack_int(pack, "version", FORMAT_VERSION);
	pack_int(pack, "run", surface->run);
	pack_array(pack, "markers");
	FOR_EACH_MARKER(marker, surface)
		pack_marker(pack, marker);
	pack_end(pack);
}

static struct stream *restore_owner(struct surface *surface, const msgpack_object *map)
{
	g_autofree char *name = unpack_text(map, "name");
	g_autofree char *address = unpack_text(map, "address");
	int64_t profile = unpack_int(map, "profile", -1);
	if (profile < 0 || profile >= PROFILE_COUNT)
		return NULL;
	return &surface_source(surface, name[0] ? name : NULL, address)->streams[profile];
}

static void restore_marker(struct surface *surface, const msgpack_object *map, int64_t now_ns)
{
	struct tracked_object object = tracked_object_unpack(map);
	struct marker *marker = markers_get(surface, object.id);
	if (!marker)
		return;
	marker->object = object;
	marker_rest_at(marker, (struct pose){object.x, object.y, object.angle});
	marker->owner = restore_owner(surface, map);
	marker->session = (int32_t)unpack_int(map, "session", 0);
	if (unpack_bool(map, "lost", false))
		marker->dock_ns = now_ns + surface->grace_ns;
}

bool memory_restore(struct surface *surface, const void *data, size_t size, int64_t now_ns)
{
	msgpack_unpacked unpacked;
	bool valid = unpack_parse(&unpacked, data, size) &&
		     unpack_int(&unpacked.data, "version", 0) == FORMAT_VERSION;
	if (valid) {
		const msgpack_object *markers = unpack_field(&unpacked.data, "markers");
		surface->run = unpack_int(&unpacked.data, "run", surface->run);
		for (size_t i = 0; i < unpack_count(markers); i++)
			restore_marker(surface, unpack_item(markers, i), now_ns);
	}
	msgpack_unpacked_destroy(&unpacked);
	return valid;
}
