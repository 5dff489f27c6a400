#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "ipc/asset_codec.h"
#include "ipc/paths.h"
#include "ipc/topology.h"
#include "loader/fetch.h"
#include "loader/worker.h"

/* Decoding can wait; the display and the scene should not. */
#define NICENESS 5

static bool receive(void *data, size_t size)
{
	return recv(STDIN_FILENO, data, size, MSG_WAITALL) == (ssize_t)size;
}

static struct asset_request *receive_request(void)
{
	uint32_t size = 0;
	if (!receive(&size, sizeof(size)))
		return NULL;
	g_autoptr(GByteArray) bytes = g_byte_array_set_size(g_byte_array_new(), size);
	if (!receive(bytes->data, size))
		return NULL;
	struct asset_request *request = NULL;
	msgpack_unpacked unpacked;
	if (unpack_parse(&unpacked, bytes->data, size))
		request = asset_request_unpack(&unpacked.data);
	msgpack_unpacked_destroy(&unpacked);
	return request;
}

int worker_serve(void)
{
	if (nice(NICENESS) < 0)
		perror("nice");
	struct settings *settings = settings_parse(g_getenv(SETTINGS_VARIABLE));
	g_autofree char *runtime_folder = paths_runtime(NULL);
	struct shm_store *store = shm_store_create_shared(runtime_folder);
	struct locator *locator = locator_create(settings);
	for (struct asset_request *request; (request = receive_request());) {
		struct asset *asset = asset_decode(store, locator, request);
		struct asset *fetched =
			asset->state == ASSET_MISSING && !topology_runs_here(settings, "scene")
				? fetch_and_decode(settings, store, locator, request)
				: NULL;
		if (fetched) {
			asset_destroy(asset);
			asset = fetched;
		}
		struct pack reply;
		pack_init(&reply);
		asset_pack(&reply, asset);
		worker_send(STDIN_FILENO, &reply);
		pack_finish(&reply);
		asset_destroy(asset);
		asset_request_destroy(request);
	}
	locator_destroy(locator);
	shm_store_destroy(store);
	settings_destroy(settings);
	return 0;
}
