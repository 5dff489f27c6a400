#include "scene/patch/patch.h"

#include "ipc/file.h"
#include "model/connect.h"
#include "scene/patch/rtp.h"

struct scene *patch_read(const char *path, GError **error)
{
	g_autoptr(GBytes) bytes = file_read(path, PATCH_MAX_BYTES, error);
	struct scene *scene = bytes ? rtp_read(bytes, path, error) : NULL;
	if (!scene)
		return NULL;
	g_autofree char *absolute = g_canonicalize_filename(path, NULL);
	g_free(scene->folder);
	scene->folder = g_path_get_dirname(absolute);
	scene_connect(scene);
	return scene;
}
