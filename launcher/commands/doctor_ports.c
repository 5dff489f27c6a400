/* Whether the trackers' UDP ports, and the TCP ports for other hosts, can be had. */
#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "ipc/topology.h"
#include "launcher/commands/doctor.h"

static const char *const port_keys[] = {"tracking.tuio_port", "tracking.osc_port"};

#define PORTS_PER_SERVICE 2

static bool is_the_tables_own(const struct doctor *doctor, int port)
{
	for (size_t i = 0; doctor->table_settings && i < G_N_ELEMENTS(port_keys); i++) {
		if (settings_int(doctor->table_settings, port_keys[i]) == port)
			return true;
	}
	return false;
}

/* Returns 0 or an errno. */
static int try_to_bind(int type, const char *address, int port)
{
	const struct addrinfo hints = {.ai_socktype = type, .ai_flags = AI_PASSIVE};
	g_autofree char *digits = g_strdup_printf("%d", port);
	struct addrinfo *found = NULL;
	if (getaddrinfo(address[0] ? address : NULL, digits, &hints, &found) != 0)
		return EADDRNOTAVAIL;
	int fd = socket(found->ai_family, type | SOCK_CLOEXEC, 0);
	int result = fd < 0 ? errno : 0;
	if (fd >= 0) {
		/* As for the bus itself, connections that are closing are no obstacle. */
		setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){type == SOCK_STREAM}, sizeof(int));
		result = bind(fd, found->ai_addr, found->ai_addrlen) < 0 ? errno : 0;
		close(fd);
	}
	freeaddrinfo(found);
	return result;
}

struct port {
	int type;
	int number;
	const char *address_key;
	const char *number_key;
};

static void report_refusal(struct doctor *doctor, const struct port *port, int result)
{
	g_autofree char *mend =
		result == EADDRINUSE
			? g_strdup_printf("Stop the program that `ss -tulpn sport = %d` names, or "
					  "change %s.",
					  port->number, port->number_key)
			: g_strdup_printf(
				  "Set %s to an address of this machine, and %s to 1024 or more.",
				  port->address_key, port->number_key);
	doctor_report(doctor, VERDICT_FAILURE, mend, "%s port %d on %s: %s",
		      port->type == SOCK_DGRAM ? "UDP" : "TCP", port->number,
		      settings_text(doctor->settings, port->address_key), g_strerror(result));
}

void doctor_check_udp_ports(struct doctor *doctor)
{
	const char *address = settings_text(doctor->settings, "tracking.listen");
	for (size_t i = 0; i < G_N_ELEMENTS(port_keys); i++) {
		struct port port = {SOCK_DGRAM, settings_int(doctor->settings, port_keys[i]),
				    "tracking.listen", port_keys[i]};
		int result = try_to_bind(port.type, address, port.number);
		if (result == 0 || (result == EADDRINUSE && is_the_tables_own(doctor, port.number)))
			doctor_report(doctor, VERDICT_OK, NULL, "UDP port %d on %s is %s",
				      port.number, address,
				      result ? "the running table's" : "free");
		else
			report_refusal(doctor, &port, result);
	}
}

static bool check_service_ports(struct doctor *doctor, const char *host, const char *service)
{
	g_autofree char *address_key = g_strconcat("hosts.", host, ".address", NULL);
	g_autofree char *number_key = g_strconcat("hosts.", host, ".port", NULL);
	int first = topology_port(doctor->settings, host, service);
	const struct settings *table = doctor->table_settings;
	bool own = table && strcmp(host, settings_text(table, "host")) == 0 &&
		   topology_port(table, host, service) == first;
	for (int number = first; number < first + PORTS_PER_SERVICE; number++) {
		int result =
			try_to_bind(SOCK_STREAM, topology_address(doctor->settings, host), number);
		if (result != 0 && !(result == EADDRINUSE && own)) {
			report_refusal(doctor,
				       &(struct port){SOCK_STREAM, number, address_key, number_key},
				       result);
			return false;
		}
	}
	return true;
}

void doctor_check_bus_ports(struct doctor *doctor)
{
	const struct settings *settings = doctor->settings;
	const char *host = settings_text(settings, "host");
	if (!topology_is_spread(settings) || !topology_check(settings, NULL))
		return;
	int checked = 0;
	for (size_t i = 0; topology_service(i); i++) {
		const char *service = topology_service(i);
		if (!topology_port(settings, host, service) ||
		    !topology_leads_here(settings, service) ||
		    !topology_runs_here(settings, service))
			continue;
		if (!check_service_ports(doctor, host, service))
			return;
		checked += PORTS_PER_SERVICE;
	}
	if (checked)
		doctor_report(doctor, VERDICT_OK, NULL,
			      "no other program holds the bus's %d TCP ports on %s", checked,
			      topology_address(settings, host));
}
