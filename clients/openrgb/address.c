#include "clients/openrgb/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <string.h>

#include "lib/util/memory.h"
#include "lib/value/value.h"

static bool parse_host(char *host, in_port_t port, struct address *ret)
{
	size_t length = strlen(host);

	if (host[0] == '[' && host[length - 1] == ']') {
		host[length - 1] = '\0';
		ret->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6, .sin6_port = port };
		ret->size = sizeof(ret->v6);
		return inet_pton(AF_INET6, host + 1, &ret->v6.sin6_addr) == 1;
	}
	ret->v4 = (struct sockaddr_in){ .sin_family = AF_INET, .sin_port = port };
	ret->size = sizeof(ret->v4);
	return inet_pton(AF_INET, text_equal(host, "localhost") ? "127.0.0.1" : host,
	                 &ret->v4.sin_addr) == 1;
}

int address_parse(const char *text, struct address *ret, struct problem *problem)
{
	const char *colon = strrchr(text, ':'), *digits = colon ? colon + 1 : "";
	unsigned port;

	if (!value_parse_digits(digits, &port) || port > UINT16_MAX)
		return problem_set(
			problem, -EINVAL,
			"'%.80s' does not end in a port from 0 to 65535, as in 127.0.0.1:6742",
			text);

	CLEANUP(free) char *host = xstrndup(text, (size_t)(colon - text));

	if (!parse_host(host, htons((uint16_t)port), ret))
		return problem_set(
			problem, -EINVAL,
			"'%.80s' does not start with localhost, an IPv4 address or an IPv6 address in brackets",
			text);
	return 0;
}

struct address_text address_format(const struct address *address)
{
	struct address_text result;
	char host[INET6_ADDRSTRLEN];

	if (address->any.sa_family == AF_INET6)
		text_format(result.text, sizeof(result.text), "[%s]:%u",
		            inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof(host)),
		            ntohs(address->v6.sin6_port));
	else
		text_format(result.text, sizeof(result.text), "%s:%u",
		            inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof(host)),
		            ntohs(address->v4.sin_port));
	return result;
}

bool address_is_loopback(const struct address *address)
{
	if (address->any.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
	return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

int address_listen(struct address *address)
{
	CLEANUP(close)
	int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) < 0 ||
	    bind(fd, &address->any, address->size) < 0 || listen(fd, SOMAXCONN) < 0 ||
	    getsockname(fd, &address->any, &address->size) < 0)
		return -errno;
	return TAKE_FD(fd);
}
