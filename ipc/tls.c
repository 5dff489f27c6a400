#include "ipc/tls.h"

#include <string.h>

#include "ipc/file.h"
#include "ipc/paths.h"
#include "ipc/topology.h"
#include "model/error.h"

#define MAX_PEM_BYTES ((size_t)1 << 20)

static bool is_loopback(const char *address)
{
	return strcmp(address, "localhost") == 0 || strcmp(address, "::1") == 0 ||
	       (g_hostname_is_ip_address(address) && g_str_has_prefix(address, "127."));
}

bool tls_guards(const struct settings *settings, const char *host)
{
	const char *address = topology_address(settings, host);
	if (!address[0] || settings_switch(settings, "bus.insecure"))
		return false;
	return !is_loopback(address) || settings_text(settings, "bus.certificates")[0];
}

char *tls_path(const struct settings *settings, const char *name, const char *extension)
{
	const char *configured = settings_text(settings, "bus.certificates");
	g_autofree char *folder =
		configured[0] ? g_strdup(configured) : paths_config("certificates");
	return name ? g_strdup_printf("%s/%s.%s", folder, name, extension)
		    : g_steal_pointer(&folder);
}

static char *read_pem(const struct settings *settings, const char *name, const char *extension,
		      GError **error)
{
	g_autofree char *path = tls_path(settings, name, extension);
	g_autoptr(GError) cause = NULL;
	g_autoptr(GBytes) bytes = file_read(path, MAX_PEM_BYTES, &cause);
	if (bytes)
		return g_strdup(g_bytes_get_data(bytes, NULL));
	error_set(error,
		  "%s; between hosts the bus needs TLS: make the certificates with `tactus certs`, "
		  "or set bus.insecure",
		  cause->message);
	return NULL;
}

nng_tls_config *tls_configure(const struct settings *settings, const char *server, GError **error)
{
	const char *host = settings_text(settings, "host");
	g_autofree char *authority = read_pem(settings, TLS_AUTHORITY, "pem", error);
	g_autofree char *certificate = authority ? read_pem(settings, host, "pem", error) : NULL;
	g_autofree char *key = certificate ? read_pem(settings, host, "key", error) : NULL;
	if (!key)
		return NULL;
	nng_tls_config *config = NULL;
	int result =
		nng_tls_config_alloc(&config, server ? NNG_TLS_MODE_CLIENT : NNG_TLS_MODE_SERVER);
	/* NNG's listeners admit clients without a certificate unless told otherwise. */
	result = result ? result : nng_tls_config_auth_mode(config, NNG_TLS_AUTH_MODE_REQUIRED);
	result = result ? result : nng_tls_config_ca_chain(config, authority, NULL);
	result = result ? result : nng_tls_config_own_cert(config, certificate, key, NULL);
	result = result || !server ? result : nng_tls_config_server_name(config, server);
	if (result == 0)
		return config;
	g_autofree char *folder = tls_path(settings, NULL, NULL);
	error_set(error, "%s: cannot use the certificates of \"%s\": %s", folder, host,
		  nng_strerror(result));
	g_clear_pointer(&config, nng_tls_config_free);
	return NULL;
}

bool tls_check(const struct settings *settings, GError **error)
{
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	for (char **host = hosts; *host; host++) {
		if (!tls_guards(settings, *host))
			continue;
		nng_tls_config *config = tls_configure(settings, NULL, error);
		if (config)
			nng_tls_config_free(config);
		return config != NULL;
	}
	return true;
}
