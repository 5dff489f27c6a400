#include "ipc/scene_codec.h"
#include "launcher/commands/commands.h"
#include "launcher/offline/workbench.h"
#include "launcher/scene_print.h"

static void survey_assets(struct workbench *bench)
{
	g_autoptr(GPtrArray) requests = asset_requests(bench->scene);
	for (size_t i = 0; i < requests->len; i++) {
		const struct asset_request *request = requests->pdata[i];
		if (request->kind == ASSET_BANK)
			g_hash_table_replace(bench->assets, g_strdup(request->key),
					     asset_survey(bench->locator, request));
	}
}

static int run(const struct call *call)
{
	g_autoptr(GError) error = NULL;
	struct workbench *bench = workbench_open(call, call->arguments[0], &error);
	if (!bench)
		return cli_fail(error);
	survey_assets(bench);
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	asset_table_warn(bench->assets, bench->scene, warnings);
	struct pack pack;
	pack_init(&pack);
	scene_pack(&pack, bench->scene, warnings);
	msgpack_unpacked unpacked;
	unpack_parse(&unpacked, pack.bytes->data, pack.bytes->len);
	scene_print(&unpacked.data, cli_option(call, "json"));
	msgpack_unpacked_destroy(&unpacked);
	pack_finish(&pack);
	workbench_destroy(bench);
	return EXIT_SUCCESS;
}

static const struct option_spec options[] = {OPTION_JSON, OPTION_LIBRARY, OPTION_CONFIG, {NULL}};

const struct command inspect_command = {
	.name = "inspect",
	.arguments = "PATCH",
	.summary = "Show what a patch file holds and how it connects",
	.options = options,
	.least_arguments = 1,
	.most_arguments = 1,
	.run = run,
};
