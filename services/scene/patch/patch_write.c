#include "scene/patch/patch_write.h"

#include <string.h>

#include "ipc/text.h"
#include "model/error.h"
#include "scene/patch/bundle.h"
#include "scene/patch/patch.h"
#include "scene/patch/rtp.h"

bool patch_check_name(const char *path, GError **error)
{
	g_autofree char *name = g_path_get_basename(path);
	return bundle_has_extension(name, PATCH_EXTENSION) ||
	       bundle_has_extension(name, ARCHIVE_EXTENSION) ||
	       fail(error, "%s: the name must end in .rtp, or in .rtz to carry the samples", path);
}

GBytes *saving_format(const struct saving *saving, GError **error)
{
	g_autoptr(GBytes) text = rtp_write(saving->scene, error);
	if (!text || g_bytes_get_size(text) <= PATCH_MAX_BYTES)
		return g_steal_pointer(&text);
	error_set(error, "%s: the patch would be too large to open: the limit is %zu MiB",
		  saving->path, PATCH_MAX_BYTES >> 20);
	return NULL;
}

/* Not hidden, not litter, and one step of a path on every system. */
static char *folder_name_for(const char *path)
{
	g_autofree char *stem = bundle_stem(path);
	g_autofree char *name = g_strstrip(g_strdelimit(text_decode_name(stem), "\\:", '-'));
	for (char *at = name; *at; at++)
		*at = g_ascii_iscntrl(*at) ? '-' : *at;
	const char *visible = name + strspn(name, "._ ");
	return g_strdup(visible[0] ? visible : "patch");
}

bool patch_write(const struct scene *scene, const char *path, const struct settings *settings,
		 GPtrArray *warnings, GError **error)
{
	if (!patch_check_name(path, error))
		return false;
	g_autofree char *name = folder_name_for(path);
	struct locator *locator = locator_create(settings);
	struct saving saving = {scene_clone(scene), path, name, settings, .warnings = warnings};
	saving.parcels = cargo_collect(saving.scene, locator, warnings);
	locator_destroy(locator);
	bool written = bundle_has_extension(path, ARCHIVE_EXTENSION)
			       ? saving_write_archive(&saving, error)
			       : saving_write_plain(&saving, error);
	g_ptr_array_unref(saving.parcels);
	scene_destroy(saving.scene);
	return written;
}
