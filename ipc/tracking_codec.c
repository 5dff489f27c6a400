#include "ipc/tracking_codec.h"

#include "model/tangible.h"

struct calibration tracking_calibration(const struct settings *settings)
{
	return (struct calibration){
		.flip_x = settings_switch(settings, "tracking.calibration.flip_x"),
		.flip_y = settings_switch(settings, "tracking.calibration.flip_y"),
		.scale_x = settings_number(settings, "tracking.calibration.scale_x"),
		.scale_y = settings_number(settings, "tracking.calibration.scale_y"),
		.rotation_degrees = settings_number(settings, "tracking.calibration.rotation"),
		.offset_x = settings_number(settings, "tracking.calibration.offset_x"),
		.offset_y = settings_number(settings, "tracking.calibration.offset_y"),
	};
}

void tracking_frame_init(struct tracking_frame *frame)
{
	frame->run = 0;
	frame->serial = 0;
	frame->objects = g_array_new(false, false, sizeof(struct tracked_object));
	frame->fingers = g_array_new(false, false, sizeof(struct tracked_finger));
}

void tracking_frame_finish(struct tracking_frame *frame)
{
	g_array_unref(frame->fingers);
	g_array_unref(frame->objects);
}

void tracked_object_pack(struct pack *pack, const struct tracked_object *object)
{
	pack_int(pack, "id", object->id);
	pack_text(pack, "type", catalog_type(object->type)->name);
	pack_int(pack, "subtype", object->subtype);
	pack_bool(pack, "present", object->present);
	pack_number(pack, "x", object->x);
	pack_number(pack, "y", object->y);
	pack_number(pack, "angle", object->angle);
	pack_int(pack, "serial", object->serial);
	pack_int(pack, "arrival", object->arrival);
}

void tracking_frame_pack(struct pack *pack, const struct tracking_frame *frame)
{
	pack_int(pack, "run", frame->run);
	pack_int(pack, "serial", frame->serial);
	pack_array(pack, "objects");
	for (size_t i = 0; i < frame->objects->len; i++) {
		const struct tracked_object *object =
			&g_array_index(frame->objects, struct tracked_object, i);
		pack_map(pack, NULL);
		tracked_object_pack(pack, object);
		pack_end(pack);
	}
	pack_end(pack);
	pack_array(pack, "fingers");
	for (size_t i = 0; i < frame->fingers->len; i++) {
		const struct tracked_finger *finger =
			&g_array_index(frame->fingers, struct tracked_finger, i);
		pack_map(pack, NULL);
		pack_int(pack, "id", finger->id);
		pack_number(pack, "x", finger->x);
		pack_number(pack, "y", finger->y);
		pack_end(pack);
	}
	pack_end(pack);
}

static double unpack_coordinate(const msgpack_object *map, const char *key)
{
	double value = unpack_number(map, key, 0);
	return CLAMP(value, -MAX_COORDINATE, MAX_COORDINATE);
}

struct tracked_object tracked_object_unpack(const msgpack_object *map)
{
	g_autofree char *name = unpack_text(map, "type");
	enum tangible_type type = catalog_find_type(name);
	int64_t subtype = unpack_int(map, "subtype", 0);
	double angle = unpack_number(map, "angle", 0);
	return (struct tracked_object){
		.id = (int32_t)unpack_int(map, "id", NO_ID),
		.type = type,
		.subtype = subtype > 0 && subtype < catalog_type(type)->subtype_count ? (int)subtype
										      : 0,
		.present = unpack_bool(map, "present", false),
		.x = unpack_coordinate(map, "x"),
		.y = unpack_coordinate(map, "y"),
		.angle = CLAMP(angle, -720, 720),
		.serial = unpack_int(map, "serial", 0),
		.arrival = unpack_int(map, "arrival", 0),
	};
}

void tracking_frame_unpack(struct tracking_frame *frame, const msgpack_object *map)
{
	const msgpack_object *objects = unpack_field(map, "objects");
	const msgpack_object *fingers = unpack_field(map, "fingers");
	frame->run = unpack_int(map, "run", 0);
	frame->serial = unpack_int(map, "serial", 0);
	g_array_set_size(frame->objects, 0);
	g_array_set_size(frame->fingers, 0);
	for (size_t i = 0; i < unpack_count(objects); i++) {
		struct tracked_object object = tracked_object_unpack(unpack_item(objects, i));
		if (object.id != NO_ID)
			g_array_append_val(frame->objects, object);
	}
	for (size_t i = 0; i < unpack_count(fingers); i++) {
		const msgpack_object *item = unpack_item(fingers, i);
		struct tracked_finger finger = {unpack_int(item, "id", 0),
						unpack_coordinate(item, "x"),
						unpack_coordinate(item, "y")};
		g_array_append_val(frame->fingers, finger);
	}
}
