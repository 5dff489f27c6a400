#include "ipc/control_codec.h"

#include <math.h>

void control_pack(struct pack *pack, const struct control *control)
{
	pack_text(pack, "address", control_spec(control->verb)->address);
	pack_array(pack, "args");
	for (int i = 0; i < control->count; i++) {
		if (control->args[i].text)
			pack_text(pack, NULL, control->args[i].text);
		else
			pack_number(pack, NULL, control->args[i].number);
	}
	pack_end(pack);
	if (control->from_udp)
		pack_bool(pack, "from_udp", true);
}

bool control_unpack(struct control *control, const msgpack_object *map, GError **error)
{
	g_autofree char *address = unpack_text(map, "address");
	const msgpack_object *array = unpack_field(map, "args");
	size_t count = MIN(unpack_count(array), CONTROL_MAX_ARGS);
	struct control_arg args[CONTROL_MAX_ARGS] = {0};
	for (size_t i = 0; i < count; i++) {
		const msgpack_object *item = unpack_item(array, i);
		args[i].number = unpack_number(item, NULL, NAN);
		args[i].text = item->type == MSGPACK_OBJECT_STR ? unpack_text(item, NULL) : NULL;
	}
	bool valid = control_init(control, address, args, (int)count, error);
	control->from_udp = unpack_bool(map, "from_udp", false);
	for (size_t i = 0; i < count; i++)
		g_free((char *)args[i].text);
	return valid;
}
