/* `tactus kit save` */
#include "ipc/client.h"
#include "ipc/scene_codec.h"
#include "ipc/topics.h"
#include "launcher/commands/kit.h"
#include "loader/bank/kit_write.h"
#include "model/error.h"
#include "model/sampleplay.h"

static bool save(const struct scene *scene, const char *id_text, struct locator *locator,
		 GError **error)
{
	gint64 id = 0;
	const struct tangible *tangible =
		g_ascii_string_to_signed(id_text, 10, INT32_MIN, INT32_MAX, &id, NULL)
			? scene_find(scene, (int32_t)id)
			: NULL;
	if (!tangible || tangible->type != TYPE_SAMPLEPLAY)
		return fail(error, "\"%s\" is not the id of a Sampleplay; see `tactus scene`",
			    id_text);
	g_autofree char *path = locator_find(locator, scene->folder, tangible->filename);
	if (!path)
		return fail(error, "Sampleplay %d: \"%s\" not found", tangible->id,
			    tangible->filename);
	return preset_save(locator, path, *sampleplay_mix(tangible), error);
}

/* The preset is sought where the table seeks it, not where this command would. */
bool kit_save(const struct call *call, struct locator *unused, GError **error)
{
	struct reply reply;
	struct settings *settings = client_table_settings(error);
	if (!settings)
		return false;
	bool saved = client_call(COMMAND_SCENE_GET, NULL, CLIENT_TIMEOUT_MS, &reply, error);
	if (saved) {
		struct scene *scene = scene_unpack(reply.message.body);
		struct locator *locator = locator_create(settings);
		saved = save(scene, call->arguments[1], locator, error);
		locator_destroy(locator);
		scene_destroy(scene);
		reply_finish(&reply);
	}
	settings_destroy(settings);
	return saved;
}
