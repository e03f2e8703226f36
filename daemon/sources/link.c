/*
 * link = NAME: a network interface's carrier and traffic, by rtnetlink(7). A query waits for the
 * kernel's network lock, which a driver may hold for seconds, so a probe makes it.
 */
#include <errno.h>
#include <sys/socket.h>

#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "daemon/sources/probe.h"
#include "lib/util/clock.h"
#include "lib/util/descriptor.h"
#include "lib/util/netlink.h"

#define SAMPLE_TIME (250 * USEC_PER_MSEC)

struct link_state {
	int error;
	int index; /* 0 if there is no such interface */
	bool has_carrier;
	uint64_t bytes; /* received and sent */
	usec_t time;
};

struct link {
	struct probe *probe;
	sd_event_source *changes;
	int index;
	struct link_state sample; /* its time is 0 while traffic is not sampled */
	unsigned failures;
};

static int send_query(int fd, const char *name)
{
	size_t size = strlen(name) + 1;
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
		struct rtattr attribute;
		char name[ALTIFNAMSIZ];
	} query = {
		.header = { (uint32_t)NLMSG_LENGTH(sizeof(query.link) + RTA_SPACE(size)),
		            RTM_GETLINK, NLM_F_REQUEST, .nlmsg_seq = 1 },
		.attribute = { (uint16_t)RTA_LENGTH(size),
		               size > IFNAMSIZ ? IFLA_ALT_IFNAME : IFLA_IFNAME },
	};

	memcpy(query.name, name, size);
	return send(fd, &query, query.header.nlmsg_len, 0) < 0 ? -errno : 0;
}

static int parse_answer(const struct nlmsghdr *header, size_t size, struct link_state *state)
{
	const struct ifinfomsg *link = NLMSG_DATA(header);
	struct rtnl_link_stats64 counters = { 0 };

	if (size < NLMSG_SPACE(sizeof(*link)))
		return -EBADMSG;
	if (header->nlmsg_type == NLMSG_ERROR)
		return ((const struct nlmsgerr *)NLMSG_DATA(header))->error;
	state->index = link->ifi_index;
	state->has_carrier = link->ifi_flags & IFF_LOWER_UP;

	long left = (long)(size - NLMSG_SPACE(sizeof(*link)));

	for (struct rtattr *each = IFLA_RTA(link); RTA_OK(each, left); each = RTA_NEXT(each, left))
		if (each->rta_type == IFLA_STATS64)
			memcpy(&counters, RTA_DATA(each), MIN(RTA_PAYLOAD(each), sizeof(counters)));
	state->bytes = counters.rx_bytes + counters.tx_bytes;
	return 0;
}

static void query(const char *name, void *data)
{
	CLEANUP(close) int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	_Alignas(struct nlmsghdr) char answer[8192];
	struct link_state *state = data;

	state->error = fd < 0 ? -errno : send_query(fd, name);
	if (state->error < 0)
		return;

	ssize_t size = recv(fd, answer, sizeof(answer), 0);

	state->error = size < 0 ? -errno : parse_answer((const void *)answer, size, state);
	state->time = clock_now();
}

static void measure_traffic(struct source *source, const struct link_state *state)
{
	struct link *link = source->data;
	const struct link_state *before = &link->sample;
	usec_t span = state->time - before->time;

	if (!state->has_carrier || !source_is_wanted(source, SOURCE_PART_TRAFFIC)) {
		link->sample.time = 0;
		source_set(source, SOURCE_PART_TRAFFIC, "0");
		return;
	}
	if (!before->time || before->index != state->index || before->bytes > state->bytes) {
		source_set(source, SOURCE_PART_TRAFFIC, "0");
		link->sample = *state;
	} else if (span >= SAMPLE_TIME) {
		source_set(source, SOURCE_PART_TRAFFIC, "%.0f",
		           (double)(state->bytes - before->bytes) * USEC_PER_SEC / (double)span);
		link->sample = *state;
	}
	probe_run_in(link->probe, link->sample.time + SAMPLE_TIME - state->time);
}

static void take_state(struct source *source, void *data)
{
	struct link *link = source->data;
	const struct link_state *state = data;

	link->index = state->index;
	if (state->error == -ENODEV) {
		source_set_unknown(source, "there is no network interface %s", source->text);
	} else if (state->error < 0) {
		source_set_unknown(source, "cannot ask the kernel about %s: %s", source->text,
		                   strerror(-state->error));
		probe_run_in(link->probe, source_retry_delay(&link->failures));
	} else {
		link->failures = 0;
		source_set_boolean(source, state->has_carrier);
		measure_traffic(source, state);
	}
}

static void query_now(struct source *source)
{
	probe_run_in(((struct link *)source->data)->probe, 0);
}

/* Only the start of a notice is read: the interface that it is about. */
static int on_change(sd_event_source *changes UNUSED, int fd, uint32_t events UNUSED,
                     void *userdata)
{
	struct source *source = userdata;
	struct link *link = source->data;
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} notice = { 0 };
	bool lost = recv(fd, &notice, sizeof(notice), 0) < 0 && errno == ENOBUFS;

	if (lost || !link->index || notice.link.ifi_index == link->index)
		query_now(source);
	/* Whatever has the name next will have another index. */
	if (notice.header.nlmsg_type == RTM_DELLINK && notice.link.ifi_index == link->index)
		link->index = 0;
	return 0;
}

static int start(struct source *source)
{
	static const struct probe_type querier = { sizeof(struct link_state), .work = query,
		                                   .done = take_state };
	struct link *link = source->data;
	int r = descriptor_watch(source->host->event, netlink_listen(NETLINK_ROUTE, RTMGRP_LINK),
	                         EPOLLIN, on_change, source, &link->changes);

	return r < 0 ? r : probe_new(source, &querier, &link->probe);
}

static void stop(struct source *source)
{
	struct link *link = source->data;

	sd_event_source_disable_unref(link->changes);
	probe_free(link->probe);
}

const struct source_type link_source = { sizeof(struct link), start, stop, .resume = query_now,
	                                 .wanted_changed = query_now };
