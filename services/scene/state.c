#include "scene/state.h"

#include "ipc/scene_codec.h"
#include "model/connect.h"
#include "model/error.h"

#define FORMAT_NAME "tactus-state"

/* For each tangible, in the scene's order. */
enum {
	PRIVATE_LINE,
	PRIVATE_SETTLED_X,
	PRIVATE_SETTLED_Y,
	PRIVATE_TRACKED_ANGLE,
	PRIVATE_COUNT
};

static GBytes *take_bytes(struct pack *pack)
{
	return g_byte_array_free_to_bytes(pack->bytes);
}

static void pack_gbytes(struct pack *pack, const char *key, GBytes *bytes)
{
	size_t size = 0;
	const void *data = bytes ? g_bytes_get_data(bytes, &size) : NULL;
	pack_bytes(pack, key, data, size);
}

GBytes *state_pack(const struct scene *scene, const struct tracking_cursor *cursor)
{
	struct pack pack;
	pack_init(&pack);
	scene_pack(&pack, scene, NULL);
	pack_texts(&pack, "file_warnings", scene->warnings);
	pack_int(&pack, "load_id", (int64_t)scene->load_id);
	pack_int(&pack, "tracking_sender", cursor->sender);
	pack_int(&pack, "tracking_serial", cursor->serial);
	pack_gbytes(&pack, "source", scene->source);
	pack_array(&pack, "handling");
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const struct tangible *tangible = scene_at(scene, i);
		const struct handling *handling = &tangible->handling;
		const double values[PRIVATE_COUNT] = {tangible->line, handling->settled_x,
						      handling->settled_y, handling->tracked_angle};
		pack_numbers(&pack, NULL, values, PRIVATE_COUNT);
	}
	pack_end(&pack);
	return take_bytes(&pack);
}

GBytes *state_seal(GBytes *packed)
{
	g_autofree char *checksum = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, packed);
	struct pack pack;
	pack_init(&pack);
	pack_text(&pack, "format", FORMAT_NAME);
	pack_int(&pack, "version", STATE_VERSION);
	pack_text(&pack, "sha256", checksum);
	pack_gbytes(&pack, "body", packed);
	return take_bytes(&pack);
}

static struct scene *unpack_body(const msgpack_object *body, struct tracking_cursor *cursor)
{
	struct scene *scene = scene_unpack(body);
	unpack_texts_into(body, "file_warnings", scene->warnings);
	scene->load_id = (uint64_t)unpack_int(body, "load_id", 0);
	cursor->sender = unpack_int(body, "tracking_sender", 0);
	cursor->serial = unpack_int(body, "tracking_serial", 0);
	size_t size = 0;
	const void *source = unpack_bytes(body, "source", &size);
	scene->source = size ? g_bytes_new(source, size) : NULL;
	for (size_t i = 0; i < scene->tangibles->len; i++) {
		const msgpack_object *values = unpack_item(unpack_field(body, "handling"), i);
		struct tangible *tangible = scene_at(scene, i);
		tangible->line = (int)unpack_int(unpack_item(values, PRIVATE_LINE), NULL, 0);
		tangible->handling.settled_x =
			unpack_number(unpack_item(values, PRIVATE_SETTLED_X), NULL, tangible->x);
		tangible->handling.settled_y =
			unpack_number(unpack_item(values, PRIVATE_SETTLED_Y), NULL, tangible->y);
		tangible->handling.tracked_angle = unpack_number(
			unpack_item(values, PRIVATE_TRACKED_ANGLE), NULL, tangible->angle);
	}
	scene->connections_stale = true;
	scene_connect(scene);
	return scene;
}

static bool check_seal(const msgpack_object *seal, GError **error)
{
	if (!unpack_text_is(seal, "format", FORMAT_NAME))
		return fail(error, "it is torn, or not a state file");
	if (unpack_int(seal, "version", 0) != STATE_VERSION)
		return fail(error, "a later release of Tactus wrote it");
	size_t size = 0;
	const void *body = unpack_bytes(seal, "body", &size);
	g_autofree char *checksum = g_compute_checksum_for_data(G_CHECKSUM_SHA256, body, size);
	return unpack_text_is(seal, "sha256", checksum) || fail(error, "its checksum is wrong");
}

struct scene *state_open(GBytes *sealed, struct tracking_cursor *cursor, GError **error)
{
	size_t size = 0;
	const void *data = g_bytes_get_data(sealed, &size);
	struct scene *scene = NULL;
	msgpack_unpacked seal;
	if (check_seal(unpack_parse(&seal, data, size) ? &seal.data : NULL, error)) {
		msgpack_unpacked body;
		data = unpack_bytes(&seal.data, "body", &size);
		if (unpack_parse(&body, data, size))
			scene = unpack_body(&body.data, cursor);
		else
			error_set(error, "its contents are malformed");
		msgpack_unpacked_destroy(&body);
	}
	msgpack_unpacked_destroy(&seal);
	return scene;
}
