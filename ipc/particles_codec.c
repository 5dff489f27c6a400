/* Both arrays are nothing but floats within -1..1, which go as little-endian 16-bit fractions. */
#include "ipc/particles_codec.h"

#include <math.h>
#include <string.h>

#include "model/cascade.h"

void particles_picture_init(struct particles_picture *picture)
{
	picture->sparks = g_array_new(false, false, sizeof(struct spark));
	picture->flashes = g_array_new(false, false, sizeof(struct flash));
}

void particles_picture_finish(struct particles_picture *picture)
{
	g_array_unref(picture->sparks);
	g_array_unref(picture->flashes);
}

static void pack_fractions(struct pack *pack, const char *key, GArray *records)
{
	size_t count = records->len * (g_array_get_element_size(records) / sizeof(float));
	g_autofree int16_t *fractions = g_new(int16_t, count + 1);
	for (size_t i = 0; i < count; i++) {
		float value = CLAMP(g_array_index(records, float, i), -1, 1);
		fractions[i] = GINT16_TO_LE((int16_t)lrintf(value * INT16_MAX));
	}
	pack_bytes(pack, key, fractions, count * sizeof(int16_t));
}

static void unpack_fractions(const msgpack_object *map, const char *key, GArray *records)
{
	size_t size = 0;
	const char *bytes = unpack_bytes(map, key, &size);
	size_t each = g_array_get_element_size(records) / sizeof(float);
	g_array_set_size(records, bytes ? (guint)(size / sizeof(int16_t) / each) : 0);
	for (size_t i = 0; bytes && i < records->len * each; i++) {
		int16_t fraction = 0;
		memcpy(&fraction, bytes + i * sizeof(fraction), sizeof(fraction));
		g_array_index(records, float, i) =
			fmaxf((float)GINT16_FROM_LE(fraction) / INT16_MAX, -1);
	}
}

void particles_picture_pack(struct pack *pack, const struct particles_picture *picture)
{
	pack_fractions(pack, "sparks", picture->sparks);
	pack_fractions(pack, "flashes", picture->flashes);
}

void particles_picture_unpack(struct particles_picture *picture, const msgpack_object *map)
{
	unpack_fractions(map, "sparks", picture->sparks);
	unpack_fractions(map, "flashes", picture->flashes);
}

bool particles_are_needed(const struct settings *settings, const struct scene *scene)
{
	return settings_switch(settings, "particles.always") || (scene && cascade_on_table(scene));
}

void particles_pack_need(struct pack *status, const struct settings *settings,
			 const struct scene *scene)
{
	if (!particles_are_needed(settings, scene))
		return;
	pack_array(status, "needs");
	pack_text(status, NULL, "particles");
	pack_end(status);
}
