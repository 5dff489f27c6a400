/* TLS for the bus. Both ends show a certificate from the installation's own authority, and a
 * listener's certificate must also bear the name of the host that was dialled. */
#pragma once

#include <nng/nng.h>
#include <nng/supplemental/tls/tls.h>

#include "ipc/settings.h"

#define TLS_AUTHORITY "ca"

/* Whether connections to a host are encrypted: always off loopback, unless `bus.insecure`. */
bool tls_guards(const struct settings *settings, const char *host);

/* The file NAME.pem or NAME.key in the folder of certificates; with a NULL `name`, that folder.
 * The caller frees it. */
char *tls_path(const struct settings *settings, const char *name, const char *extension);

/* For a listener if `server` is NULL, else for dialling that host. The caller calls
 * nng_tls_config_free(). */
nng_tls_config *tls_configure(const struct settings *settings, const char *server, GError **error);

/* Checks that this host has whatever certificates it is going to need. */
bool tls_check(const struct settings *settings, GError **error);
