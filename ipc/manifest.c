#include "ipc/manifest.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "model/error.h"

#define SHA256_DIGITS 64

static void clear_file(void *data)
{
	struct manifest_file *file = data;
	g_free(file->sha256);
	g_free(file->name);
}

GArray *manifest_create(void)
{
	GArray *manifest = g_array_new(false, false, sizeof(struct manifest_file));
	g_array_set_clear_func(manifest, clear_file);
	return manifest;
}

void manifest_pack(struct pack *pack, const GArray *manifest)
{
	pack_array(pack, "files");
	for (size_t i = 0; i < manifest->len; i++) {
		const struct manifest_file *file =
			&g_array_index(manifest, struct manifest_file, i);
		pack_map(pack, NULL);
		pack_text(pack, "name", file->name);
		pack_text(pack, "sha256", file->sha256);
		pack_int(pack, "size", file->size);
		pack_end(pack);
	}
	pack_end(pack);
}

static bool is_sound(const struct manifest_file *file)
{
	g_autofree char *canonical = g_canonicalize_filename(file->name, "/folder");
	bool stays_inside = g_str_has_prefix(canonical, "/folder/") &&
			    strcmp(canonical + strlen("/folder/"), file->name) == 0;
	return stays_inside && strlen(file->sha256) == SHA256_DIGITS &&
	       strspn(file->sha256, "0123456789abcdef") == SHA256_DIGITS && file->size >= 0 &&
	       file->size <= MANIFEST_MAX_FILE_BYTES;
}

GArray *manifest_unpack(const msgpack_object *map)
{
	g_autoptr(GArray) manifest = manifest_create();
	const msgpack_object *files = unpack_field(map, "files");
	for (size_t i = 0; i < unpack_count(files); i++) {
		const msgpack_object *item = unpack_item(files, i);
		struct manifest_file file = {unpack_text(item, "name"), unpack_text(item, "sha256"),
					     unpack_int(item, "size", -1)};
		g_array_append_val(manifest, file);
		if (!is_sound(&file))
			return NULL;
	}
	return g_steal_pointer(&manifest);
}

char *manifest_hash_file(const char *path, GError **error)
{
	FILE *file = fopen(path, "rbe");
	g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
	guchar buffer[65536];
	for (size_t count; file && (count = fread(buffer, 1, sizeof(buffer), file)) > 0;)
		g_checksum_update(checksum, buffer, (gssize)count);
	bool whole = file && !ferror(file);
	if (!whole)
		error_set(error, "%s: %s", path, g_strerror(errno));
	if (file)
		(void)fclose(file);
	return whole ? g_strdup(g_checksum_get_string(checksum)) : NULL;
}
