#include "tracking/udp.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/sock_diag.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "model/error.h"
#include "tracking/allow.h"

/* Seconds of a busy table's traffic. Without privilege, net.core.rmem_max caps it. */
#define RECEIVE_BUFFER_BYTES (8 << 20)

static bool set_option(int fd, int level, int name, int value)
{
	return setsockopt(fd, level, name, &value, sizeof(value)) == 0;
}

/* No SO_REUSEADDR: it would let two programs share the port, and one of them hear nothing. */
static int open_bound(const struct addrinfo *local)
{
	int fd = socket(local->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (!set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, RECEIVE_BUFFER_BYTES))
		set_option(fd, SOL_SOCKET, SO_RCVBUF, RECEIVE_BUFFER_BYTES);
	if (local->ai_family == AF_INET6)
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
	if (bind(fd, local->ai_addr, local->ai_addrlen) == 0)
		return fd;
	int result = -errno;
	close(fd);
	return result;
}

int udp_open(const char *address, int port, const char *flag, GError **error)
{
	struct addrinfo hints = {.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM};
	struct addrinfo *local = NULL;
	g_autofree char *service = g_strdup_printf("%d", port);
	const char *numeric = strcmp(address, "localhost") == 0 ? "127.0.0.1" : address;
	if (getaddrinfo(numeric, service, &hints, &local) != 0) {
		error_set(error,
			  "tracking.listen: \"%s\" is not an address; 0.0.0.0 or \"::\" listens "
			  "on every network",
			  address);
		return -1;
	}
	int fd = open_bound(local);
	freeaddrinfo(local);
	if (fd == -EADDRINUSE)
		error_set(error,
			  "UDP port %d on %s is already in use; close the program that has it, or "
			  "choose another with %s",
			  port, address, flag);
	else if (fd < 0)
		error_set(error, "cannot listen on UDP port %d of %s: %s; check %s", port, address,
			  g_strerror(-fd), fd == -EACCES ? flag : "tracking.listen");
	return MAX(fd, -1);
}

union socket_address {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

static void name_sender(struct datagram *datagram, const union socket_address *from)
{
	bool is_ipv4 = from->any.sa_family == AF_INET;
	datagram->host = is_ipv4 ? allow_map_ipv4(from->ipv4.sin_addr) : from->ipv6.sin6_addr;
	bool mapped = IN6_IS_ADDR_V4MAPPED(&datagram->host);
	char host[INET6_ADDRSTRLEN] = "";
	inet_ntop(mapped ? AF_INET : AF_INET6, &datagram->host.s6_addr[mapped ? 12 : 0], host,
		  sizeof(host));
	g_snprintf(datagram->sender, sizeof(datagram->sender), mapped ? "%s:%d" : "[%s]:%d", host,
		   ntohs(is_ipv4 ? from->ipv4.sin_port : from->ipv6.sin6_port));
}

bool udp_receive(int fd, struct datagram *datagram)
{
	union socket_address from = {.ipv6 = {0}};
	socklen_t length = sizeof(from);
	ssize_t size =
		recvfrom(fd, datagram->bytes, sizeof(datagram->bytes), 0, &from.any, &length);
	if (size < 0)
		return false;
	datagram->size = (size_t)size;
	name_sender(datagram, &from);
	return true;
}

int64_t udp_lost(int fd)
{
	uint32_t figures[SK_MEMINFO_VARS] = {0};
	socklen_t length = sizeof(figures);
	getsockopt(fd, SOL_SOCKET, SO_MEMINFO, figures, &length);
	return figures[SK_MEMINFO_DROPS];
}
