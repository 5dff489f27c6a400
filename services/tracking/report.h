/* What the tracking service tells people: `tactus status` and `tactus monitor`. */
#pragma once

#include "tracking/service.h"

void report_status(const struct tracking_service *service, struct pack *status);

/* Publishes the service's latest datagram in words. `error` may be NULL. */
void report_packet(struct tracking_service *service, const struct port *port, const char *fate,
		   const GError *error);
