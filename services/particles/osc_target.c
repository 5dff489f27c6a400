#include "particles/osc_target.h"

#include <errno.h>
#include <lo/lo.h>
#include <netdb.h>
#include <stdlib.h>
#include <unistd.h>

#include "ipc/actor.h"
#include "ipc/offload.h"

#define RETRY_SECONDS 5
#define REFRESH_SECONDS 60

struct osc_target {
	char *host;
	char *port;
	int fd;
	struct addrinfo *addresses;
	const struct addrinfo *address;
	char *problem;
	guint timer; /* 0 while a look-up is under way, whose thread owns the next two */
	struct addrinfo *found;
	int look_up_error;
};

static void set_problem(struct osc_target *target, const char *cause)
{
	g_free(target->problem);
	target->problem = cause ? g_strdup_printf("cannot send OSC to %s port %s: %s", target->host,
						  target->port, cause)
				: NULL;
}

static void look_up(void *job)
{
	struct osc_target *target = job;
	struct addrinfo hints = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_NUMERICSERV};
	target->look_up_error = getaddrinfo(target->host, target->port, &hints, &target->found);
}

/* Most OSC programs listen on IPv4 alone. */
static const struct addrinfo *choose(const struct addrinfo *addresses)
{
	const struct addrinfo *address = addresses;
	while (address && address->ai_family != AF_INET)
		address = address->ai_next;
	return address ? address : addresses;
}

static void disconnect(struct osc_target *target)
{
	if (target->fd >= 0)
		close(target->fd);
	target->fd = -1;
	g_clear_pointer(&target->addresses, freeaddrinfo);
}

static gboolean start_look_up(void *data);

/* An address that was known stays in use while the name server is away. */
static void on_looked_up(void *job)
{
	struct osc_target *target = job;
	if (target->look_up_error == 0) {
		disconnect(target);
		target->addresses = g_steal_pointer(&target->found);
		target->address = choose(target->addresses);
		target->fd = socket(target->address->ai_family,
				    SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
		set_problem(target, target->fd < 0 ? g_strerror(errno) : NULL);
	} else if (target->fd < 0) {
		set_problem(target, gai_strerror(target->look_up_error));
	}
	target->timer = g_timeout_add_seconds(target->fd < 0 ? RETRY_SECONDS : REFRESH_SECONDS,
					      start_look_up, target);
}

static gboolean start_look_up(void *data)
{
	struct osc_target *target = data;
	target->timer = 0;
	offload(look_up, on_looked_up, target);
	return G_SOURCE_REMOVE;
}

struct osc_target *osc_target_create(const char *host, int port)
{
	if (!host[0])
		return NULL;
	struct osc_target *target = g_new(struct osc_target, 1);
	*target = (struct osc_target){
		.host = g_strdup(host), .port = g_strdup_printf("%d", port), .fd = -1};
	start_look_up(target);
	return target;
}

void osc_target_destroy(struct osc_target *target)
{
	if (!target)
		return;
	while (!target->timer)
		g_main_context_iteration(NULL, true);
	g_source_remove(target->timer);
	disconnect(target);
	g_free(target->problem);
	g_free(target->port);
	g_free(target->host);
	g_free(target);
}

/* The caller frees it with free(). */
static void *encode(const struct control *control, size_t *size)
{
	const struct control_spec *spec = control_spec(control->verb);
	lo_message message = lo_message_new();
	for (int i = 0; i < control->count; i++) {
		if (control->args[i].text)
			lo_message_add_string(message, control->args[i].text);
		else if (spec->signature[i] == 'i')
			lo_message_add_int32(message, control_int(control, i));
		else
			lo_message_add_float(message, (float)control->args[i].number);
	}
	void *packet = lo_message_serialise(message, spec->address, NULL, size);
	lo_message_free(message);
	return packet;
}

void osc_target_send(struct osc_target *target, const struct control *control)
{
	if (!target || target->fd < 0)
		return;
	size_t size = 0;
	void *packet = encode(control, &size);
	ssize_t sent = sendto(target->fd, packet, size, 0, target->address->ai_addr,
			      target->address->ai_addrlen);
	set_problem(target, sent < 0 && errno != EAGAIN ? g_strerror(errno) : NULL);
	free(packet);
}

const char *osc_target_problem(const struct osc_target *target)
{
	return target ? target->problem : NULL;
}
