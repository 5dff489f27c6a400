/* The tracking service's state: its ports, its surface and what it publishes. */
#pragma once

#include "ipc/actor.h"
#include "ipc/reminder.h"
#include "tracking/intake.h"
#include "tracking/udp.h"

#define PORT_COUNT 2

struct port {
	struct tracking_service *service;
	int number;
	int fd; /* -1 if it is not open */
	guint source;
};

struct tracking_service {
	struct actor *actor;
	GArray *allowed; /* NULL until service_open() has succeeded in reading the settings */
	struct surface surface;
	struct intake intake;
	struct tracking_frame frame;
	struct port ports[PORT_COUNT];
	struct datagram datagram;
	enum health health;
	bool has_subscriber;
	guint timer;
	int64_t hold_until_ns; /* a frame's further parts are awaited */
	struct reminder reminder;
	int memory_fd;
	bool unsaved;
	int64_t watched_until_ns;
	int64_t packets;
	int64_t malformed;
	int64_t refused;
};

/* Reads the settings, recalls the surface and binds the ports. The caller calls service_close()
 * whatever the outcome. */
bool service_open(struct tracking_service *service, GError **error);
void service_close(struct tracking_service *service);

/* Until this is called, datagrams wait in the kernel. It may be called again. */
void service_start_reading(struct tracking_service *service);

void service_publish_frame(struct tracking_service *service);

/* For each heartbeat: publishes the frame again, and saves where objects have moved to. */
void service_refresh(struct tracking_service *service);
