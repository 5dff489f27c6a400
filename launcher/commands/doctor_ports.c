/* Whether the UDP ports can be had. */
#include <errno.h>
#include <netdb.h>
#include <unistd.h>

#include "launcher/commands/doctor.h"

static const char *const port_keys[] = {"tracking.tuio_port", "tracking.osc_port"};

static bool is_the_tables_own(const struct doctor *doctor, int port)
{
	for (size_t i = 0; doctor->table_settings && i < G_N_ELEMENTS(port_keys); i++) {
		if (settings_int(doctor->table_settings, port_keys[i]) == port)
			return true;
	}
	return false;
}

/* Returns 0 or an errno. */
static int try_to_bind(const char *address, const char *port)
{
	const struct addrinfo hints = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_PASSIVE};
	struct addrinfo *found = NULL;
	if (getaddrinfo(address[0] ? address : NULL, port, &hints, &found) != 0)
		return EADDRNOTAVAIL;
	int fd = socket(found->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	int result = fd < 0 || bind(fd, found->ai_addr, found->ai_addrlen) < 0 ? errno : 0;
	if (fd >= 0)
		close(fd);
	freeaddrinfo(found);
	return result;
}

static void check_port(struct doctor *doctor, const char *key)
{
	const char *address = settings_text(doctor->settings, "tracking.listen");
	int port = settings_int(doctor->settings, key);
	int result = try_to_bind(address, settings_text(doctor->settings, key));
	g_autofree char *place = g_strdup_printf("UDP port %d on %s", port, address);
	g_autofree char *mend_busy = g_strdup_printf(
		"Stop the program that `ss -ulpn sport = %d` names, or change %s.", port, key);
	g_autofree char *mend_other = g_strdup_printf(
		"Set tracking.listen to an address of this machine, and %s to 1024 or more.", key);
	if (result == 0)
		doctor_report(doctor, VERDICT_OK, NULL, "%s is free", place);
	else if (result == EADDRINUSE && is_the_tables_own(doctor, port))
		doctor_report(doctor, VERDICT_OK, NULL, "%s is the running table's", place);
	else
		doctor_report(doctor, VERDICT_FAILURE,
			      result == EADDRINUSE ? mend_busy : mend_other, "%s: %s", place,
			      g_strerror(result));
}

void doctor_check_ports(struct doctor *doctor)
{
	for (size_t i = 0; i < G_N_ELEMENTS(port_keys); i++)
		check_port(doctor, port_keys[i]);
}
