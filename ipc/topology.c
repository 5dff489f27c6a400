#include "ipc/topology.h"

#include <string.h>

#include "model/error.h"

#define NO_PORT (-1)

enum rule {
	WHERE_NAMED,
	WITH_EACH, /* on every host that runs its companion */
	WITH_FIRST, /* on its companion's home */
	WITH_EACH_REMOTE, /* the same as WITH_EACH, on hosts that have no audio */
};

/* The port slots are part of the protocol: a released one never moves. */
static const struct placement {
	const char *service;
	int port_slot;
	enum rule rule;
	const char *companion;
	bool only_when_spread;
} placements[] = {
	{"scene", 0},
	{"tracking", 1},
	{"audio", 2},
	{"ui", NO_PORT},
	{"loader", 3, WITH_EACH, "audio"},
	{"standby", NO_PORT, WITH_EACH, "audio"},
	{"recorder", 4, WITH_FIRST, "audio"},
	{"particles", 5, WITH_FIRST, "scene"},
	{"library", 6, WITH_FIRST, "scene", true},
	{"relay", NO_PORT, WITH_EACH_REMOTE, "ui", true},
};

static const struct placement *find_placement(const char *service)
{
	for (size_t i = 0; i < G_N_ELEMENTS(placements); i++) {
		if (strcmp(placements[i].service, service) == 0)
			return &placements[i];
	}
	return NULL;
}

const char *topology_service(size_t index)
{
	return index < G_N_ELEMENTS(placements) ? placements[index].service : NULL;
}

bool topology_is_spread(const struct settings *settings)
{
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	return hosts[0] != NULL;
}

static bool names(const struct settings *settings, const char *host, const char *service)
{
	g_autofree char *key = g_strconcat("hosts.", host, ".services", NULL);
	g_auto(GStrv) services = settings_list(settings, key);
	return g_strv_contains((const char *const *)services, service);
}

bool topology_runs_on(const struct settings *settings, const char *host, const char *service)
{
	const struct placement *placement = find_placement(service);
	if (!placement || !topology_is_spread(settings))
		return !placement || !placement->only_when_spread;
	if (placement->rule == WHERE_NAMED)
		return names(settings, host, service);
	if (placement->rule == WITH_FIRST) {
		g_autofree char *home = topology_home(settings, placement->companion);
		return g_strcmp0(home, host) == 0;
	}
	return names(settings, host, placement->companion) &&
	       (placement->rule == WITH_EACH || !names(settings, host, "audio"));
}

bool topology_runs_here(const struct settings *settings, const char *service)
{
	return topology_runs_on(settings, settings_text(settings, "host"), service);
}

char *topology_home(const struct settings *settings, const char *service)
{
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	for (char **host = hosts; *host; host++) {
		if (topology_runs_on(settings, *host, service))
			return g_strdup(*host);
	}
	return NULL;
}

bool topology_leads_here(const struct settings *settings, const char *service)
{
	g_autofree char *home = topology_home(settings, service);
	return !home || strcmp(home, settings_text(settings, "host")) == 0;
}

bool topology_is_named(const struct settings *settings, const char *service)
{
	g_autofree char *home = topology_home(settings, service);
	return home && find_placement(service) && find_placement(service)->rule == WHERE_NAMED;
}

const char *topology_address(const struct settings *settings, const char *host)
{
	g_autofree char *key = g_strconcat("hosts.", host, ".address", NULL);
	return settings_text(settings, key);
}

int topology_port(const struct settings *settings, const char *host, const char *service)
{
	const struct placement *placement = find_placement(service);
	g_autofree char *key = g_strconcat("hosts.", host, ".port", NULL);
	return placement && placement->port_slot != NO_PORT
		       ? settings_int(settings, key) + 2 * placement->port_slot
		       : 0;
}

static bool check_host(const struct settings *settings, const char *host, GError **error)
{
	bool serves = names(settings, host, "scene") || names(settings, host, "tracking") ||
		      names(settings, host, "audio");
	const char *address = topology_address(settings, host);
	if (host[strspn(host, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_")] || strlen(host) > 63 ||
	    strcmp(host, "ca") == 0)
		return fail(
			error,
			"hosts: \"%s\" cannot name a host; use up to 63 letters, digits, - and _",
			host);
	if (!serves && !names(settings, host, "ui"))
		return fail(error,
			    "hosts.%s.services: it needs one of scene, tracking, audio and ui",
			    host);
	if (serves && !address[0])
		return fail(error, "hosts.%s.address: other hosts need it to reach its services",
			    host);
	if (address[strspn(address, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-_.:")] ||
	    (strchr(address, ':') && !g_hostname_is_ip_address(address)))
		return fail(error,
			    "hosts.%s.address: \"%s\" is neither a name nor an IP address; a port "
			    "goes under `port`",
			    host, address);
	if (names(settings, host, "loader") && !names(settings, host, "audio"))
		return fail(error,
			    "hosts.%s.services: loader shares memory with audio, so it runs where "
			    "audio does",
			    host);
	return true;
}

bool topology_check(const struct settings *settings, GError **error)
{
	g_auto(GStrv) hosts = settings_names(settings, "hosts");
	const char *own = settings_text(settings, "host");
	if (!hosts[0])
		return !own[0] ||
		       fail(error, "there is no host \"%s\": the configuration has no `hosts`",
			    own);
	int scenes = 0;
	int trackers = 0;
	for (char **host = hosts; *host; host++) {
		if (!check_host(settings, *host, error))
			return false;
		scenes += names(settings, *host, "scene");
		trackers += names(settings, *host, "tracking");
	}
	if (scenes != 1 || trackers > 1)
		return fail(error, "hosts: exactly one must run scene, and at most one tracking");
	g_autofree char *known = g_strjoinv(", ", hosts);
	return g_strv_contains((const char *const *)hosts, own) ||
	       fail(error, "say with --host which of these this is: %s", known);
}
