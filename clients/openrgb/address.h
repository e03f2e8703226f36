/* A TCP address, written HOST:PORT. */
#pragma once

#include <netinet/in.h>

#include "lib/util/problem.h"

struct address {
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	};
	socklen_t size;
};

struct address_text {
	char text[80];
};

/* The host is "localhost", an IPv4 address, or an IPv6 address in brackets. */
MUST_USE int address_parse(const char *text, struct address *ret, struct problem *problem);
struct address_text address_format(const struct address *address);
bool address_is_loopback(const struct address *address);

/* Returns a listening socket. Port 0 is replaced with the one that the kernel chose. */
MUST_USE int address_listen(struct address *address);
