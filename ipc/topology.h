/* Which host runs which service. Without `hosts` in the settings, this one runs them all. */
#pragma once

#include "ipc/settings.h"

/* Every service there is; NULL past the last. */
const char *topology_service(size_t index);

bool topology_is_spread(const struct settings *settings);

/* Checks that the hosts make a table, and that `host` is one of them. */
bool topology_check(const struct settings *settings, GError **error);

bool topology_runs_on(const struct settings *settings, const char *host, const char *service);
bool topology_runs_here(const struct settings *settings, const char *service);

/* The first host that runs a service, whose instance leads any others; or NULL. The caller frees
 * it. */
char *topology_home(const struct settings *settings, const char *service);
bool topology_leads_here(const struct settings *settings, const char *service);

/* Whether some host's configuration names it, so that it should always be there. */
bool topology_is_named(const struct settings *settings, const char *service);

const char *topology_address(const struct settings *settings, const char *host);

/* The first of a service's two ports on a host, or 0 if it is not reached over the network. */
int topology_port(const struct settings *settings, const char *host, const char *service);
