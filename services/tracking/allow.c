#include "tracking/allow.h"

#include <arpa/inet.h>
#include <string.h>

#include "model/error.h"

#define IPV4_BITS 32
#define IPV6_BITS 128

struct network {
	struct in6_addr address;
	unsigned prefix_bits;
};

struct in6_addr allow_map_ipv4(struct in_addr address)
{
	struct in6_addr mapped = {.s6_addr = {[10] = 0xff, [11] = 0xff}};
	memcpy(&mapped.s6_addr[12], &address, sizeof(address));
	return mapped;
}

static bool read_network(struct network *network, const char *text)
{
	g_auto(GStrv) parts = g_strsplit(text, "/", 2);
	struct in_addr ipv4;
	guint64 width = IPV6_BITS;
	if (parts[0] && inet_pton(AF_INET, parts[0], &ipv4) == 1) {
		network->address = allow_map_ipv4(ipv4);
		width = IPV4_BITS;
	} else if (!parts[0] || inet_pton(AF_INET6, parts[0], &network->address) != 1) {
		return false;
	}
	guint64 bits = width;
	if (parts[1] && !g_ascii_string_to_unsigned(parts[1], 10, 0, width, &bits, NULL))
		return false;
	network->prefix_bits = (unsigned)(IPV6_BITS - width + bits);
	return true;
}

GArray *allow_read(const struct settings *settings, GError **error)
{
	g_autoptr(GArray) list = g_array_new(false, false, sizeof(struct network));
	g_auto(GStrv) entries = settings_list(settings, "tracking.allow");
	for (char **entry = entries; *entry; entry++) {
		struct network network;
		if (!read_network(&network, g_strstrip(*entry))) {
			error_set(error,
				  "tracking.allow: \"%s\" is neither an address such as "
				  "192.168.1.20 nor a range such as 192.168.1.0/24",
				  *entry);
			return NULL;
		}
		g_array_append_val(list, network);
	}
	return g_steal_pointer(&list);
}

static bool contains(const struct network *network, const struct in6_addr *address)
{
	unsigned bytes = network->prefix_bits / 8;
	unsigned bits = network->prefix_bits % 8;
	if (memcmp(network->address.s6_addr, address->s6_addr, bytes) != 0)
		return false;
	return bits == 0 ||
	       (network->address.s6_addr[bytes] ^ address->s6_addr[bytes]) >> (8 - bits) == 0;
}

bool allow_admits(const GArray *list, const struct in6_addr *address)
{
	for (size_t i = 0; i < list->len; i++) {
		if (contains(&g_array_index(list, struct network, i), address))
			return true;
	}
	return list->len == 0;
}
