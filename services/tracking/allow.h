/* The senders that `tracking.allow` lets in. */
#pragma once

#include <netinet/in.h>

#include "ipc/settings.h"

/* An array that the caller unrefs; or NULL. */
GArray *allow_read(const struct settings *settings, GError **error);

/* An empty list admits everyone. IPv4 senders are given as IPv4-mapped addresses. */
bool allow_admits(const GArray *list, const struct in6_addr *address);

struct in6_addr allow_map_ipv4(struct in_addr address);
