#include "launcher/json_print.h"

#include <math.h>
#include <stdio.h>

#include "model/number.h"

/* File names need not be UTF-8, but JSON must. */
static char *valid_text(const msgpack_object *object)
{
	g_autofree char *text = unpack_text(object, NULL);
	return g_utf8_make_valid(text, -1);
}

static json_object *from_map(const msgpack_object_map *map)
{
	json_object *json = json_object_new_object();
	for (size_t i = 0; i < map->size; i++) {
		g_autofree char *key = valid_text(&map->ptr[i].key);
		json_object_object_add(json, key, json_from_msgpack(&map->ptr[i].val));
	}
	return json;
}

static json_object *from_array(const msgpack_object_array *array)
{
	json_object *json = json_object_new_array();
	for (size_t i = 0; i < array->size; i++)
		json_object_array_add(json, json_from_msgpack(&array->ptr[i]));
	return json;
}

json_object *json_from_msgpack(const msgpack_object *object)
{
	g_autofree char *text = object->type == MSGPACK_OBJECT_STR ? valid_text(object) : NULL;
	switch (object->type) {
	case MSGPACK_OBJECT_BOOLEAN:
		return json_object_new_boolean(object->via.boolean);
	case MSGPACK_OBJECT_POSITIVE_INTEGER:
	case MSGPACK_OBJECT_NEGATIVE_INTEGER:
		return json_object_new_int64(object->via.i64);
	case MSGPACK_OBJECT_FLOAT32:
	case MSGPACK_OBJECT_FLOAT64:
		return isfinite(object->via.f64)
			       ? json_object_new_double_s(object->via.f64,
							  number_format(object->via.f64).text)
			       : NULL;
	case MSGPACK_OBJECT_STR:
		return json_object_new_string(text);
	case MSGPACK_OBJECT_ARRAY:
		return from_array(&object->via.array);
	case MSGPACK_OBJECT_MAP:
		return from_map(&object->via.map);
	default:
		return NULL;
	}
}

void json_print(json_object *json)
{
	puts(json_object_to_json_string_ext(json, JSON_C_TO_STRING_PLAIN |
							  JSON_C_TO_STRING_NOSLASHESCAPE));
}

void json_print_msgpack(const msgpack_object *object)
{
	json_object *json = json_from_msgpack(object);
	json_print(json);
	json_object_put(json);
}
