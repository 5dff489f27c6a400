/* A table's status in Prometheus's text format. Every number and switch that a service reports
 * becomes tactus_SERVICE_KEY, so a new key needs no code here. */
#pragma once

#include <json.h>

/* `status` is what `tactus status --json` prints, or NULL if no table answers. The caller frees
 * the text. */
char *prometheus_format(json_object *status);
