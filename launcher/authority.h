/* An installation's own certificate authority, in a folder of PEM files: ca.pem and ca.key, and
 * NAME.pem and NAME.key for each host. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Makes the key and the certificate of `name`, signed by the authority in the folder; with the name
 * TLS_AUTHORITY, the authority itself. */
bool authority_issue(const char *folder, const char *name, GError **error);
