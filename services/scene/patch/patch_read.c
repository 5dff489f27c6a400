#include "ipc/file.h"
#include "model/connect.h"
#include "scene/patch/archive.h"
#include "scene/patch/bundle.h"
#include "scene/patch/patch.h"
#include "scene/patch/rtp.h"

static struct scene *read_plain(const char *file, GError **error)
{
	g_autoptr(GBytes) bytes = file_read(file, PATCH_MAX_BYTES, error);
	struct scene *scene = bytes ? rtp_read(bytes, file, error) : NULL;
	if (!scene)
		return NULL;
	g_autofree char *absolute = g_canonicalize_filename(file, NULL);
	g_free(scene->folder);
	scene->folder = g_path_get_dirname(absolute);
	return scene;
}

struct scene *patch_read(const char *path, GError **error)
{
	g_autofree char *file = bundle_patch_file(path, error);
	if (!file)
		return NULL;
	struct scene *scene =
		archive_is_zip(file) ? archive_read(file, error) : read_plain(file, error);
	if (scene)
		scene_connect(scene);
	return scene;
}
