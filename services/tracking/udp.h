/* A listening UDP socket that never blocks. */
#pragma once

#include <glib.h>
#include <netinet/in.h>
#include <stdbool.h>

struct datagram {
	char bytes[65536];
	size_t size;
	struct in6_addr host; /* IPv4-mapped for an IPv4 sender */
	char sender[INET6_ADDRSTRLEN + sizeof("[]:65535")];
};

/* Returns the descriptor, or -1. `flag` is the option that an error suggests for another port. */
int udp_open(const char *address, int port, const char *flag, GError **error);

/* False when nothing is waiting. */
bool udp_receive(int fd, struct datagram *datagram);

/* How many datagrams the kernel has dropped for want of room. */
int64_t udp_lost(int fd);
