// SPDX-License-Identifier: GPL-2.0-only
/*
 * A client of the kernel's DPLL netlink family.
 *
 *	dpll_client devices | pins | events
 *	dpll_client frequency PIN HZ
 *	dpll_client direction PIN DEVICE input|output
 */
#include <err.h>
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* From <linux/dpll.h>, which Debian 12's C library is too old to have. */
enum { DEVICE_GET = 2, DEVICE_CHANGED = 6, PIN_GET = 8, PIN_SET, PIN_CHANGED = 12 };
enum { DEVICE_ID = 1, DEVICE_MODULE, DEVICE_MODE = 5, DEVICE_LOCK = 7, DEVICE_TYPE = 9 };
enum {
	PIN_ID = 1, PIN_PARENT_ID, PIN_LABEL = 6, PIN_DIRECTION = 10, PIN_FREQUENCY,
	PIN_STATE = 16, PIN_CAPABILITIES, PIN_PARENT
};

struct message {
	struct nlmsghdr header;
	struct genlmsghdr generic;
	char attributes[256];
};

static int sock;
static int family, group;

static void *payload(const struct nlattr *attr)
{
	return (char *)attr + NLA_HDRLEN;
}

static const struct nlattr *find(const struct nlattr *outer, int type)
{
	const char *end = (const char *)outer + outer->nla_len;

	for (const struct nlattr *attr = payload(outer); (const char *)attr < end;
	     attr = (const void *)((const char *)attr + NLA_ALIGN(attr->nla_len)))
		if ((attr->nla_type & NLA_TYPE_MASK) == type)
			return attr;
	errx(1, "the answer lacks attribute %d", type);
}

static unsigned long long number(const struct nlattr *outer, int type)
{
	const struct nlattr *attr = find(outer, type);
	unsigned long long value = 0;

	memcpy(&value, payload(attr), attr->nla_len - NLA_HDRLEN);
	return value;
}

/* The kernel counts from 1. */
static const char *name(const struct nlattr *outer, int type, const char *names)
{
	for (int n = number(outer, type); n > 1 && *names; n--)
		names += strlen(names) + 1;
	return names;
}

static struct nlattr *put(struct message *m, int type, const void *data, size_t len)
{
	struct nlattr *attr = (void *)((char *)m + m->header.nlmsg_len);

	attr->nla_type = type;
	attr->nla_len = NLA_HDRLEN + len;
	memcpy(payload(attr), data, len);
	m->header.nlmsg_len += NLA_ALIGN(attr->nla_len);
	return attr;
}

static void put_u32(struct message *m, int type, __u32 value)
{
	put(m, type, &value, sizeof(value));
}

static struct message request(int type, int command, int flags)
{
	return (struct message){
		.header = { NLMSG_LENGTH(GENL_HDRLEN), type, NLM_F_REQUEST | flags },
		.generic = { command, 1 },
	};
}

/* Hands each message to @show as a nest of attributes, whose type is the command. */
static void receive(void (*show)(const struct nlattr *))
{
	static struct nlmsghdr buf[2048];

	for (;;) {
		int len = recv(sock, buf, sizeof(buf), 0);

		if (len < 0)
			err(1, "recv");
		for (struct nlmsghdr *h = buf; NLMSG_OK(h, len); h = NLMSG_NEXT(h, len)) {
			struct genlmsghdr *generic = NLMSG_DATA(h);
			struct nlattr all = { h->nlmsg_len - NLMSG_HDRLEN, generic->cmd };

			if (h->nlmsg_type == NLMSG_ERROR || h->nlmsg_type == NLMSG_DONE) {
				errno = -*(int *)NLMSG_DATA(h);
				if (errno)
					err(1, "refused");
				return;
			}
			show(memcpy(generic, &all, sizeof(all)));
		}
	}
}

static void transact(const struct message *m, void (*show)(const struct nlattr *))
{
	if (send(sock, m, m->header.nlmsg_len, 0) < 0)
		err(1, "send");
	receive(show);
}

static void take_family(const struct nlattr *all)
{
	family = number(all, CTRL_ATTR_FAMILY_ID);
	group = number(payload(find(all, CTRL_ATTR_MCAST_GROUPS)), CTRL_ATTR_MCAST_GRP_ID);
}

static void show_device(const struct nlattr *all)
{
	printf("%llu %s %s %s %s\n", number(all, DEVICE_ID),
	       (char *)payload(find(all, DEVICE_MODULE)), name(all, DEVICE_TYPE, "pps\0eec\0"),
	       name(all, DEVICE_MODE, "manual\0automatic\0"),
	       name(all, DEVICE_LOCK, "unlocked\0locked\0acquired\0holdover\0"));
}

static void show_pin(const struct nlattr *all)
{
	const struct nlattr *parent = find(all, PIN_PARENT);

	printf("%llu %llu %s %s %llu %s %s\n", number(all, PIN_ID), number(parent, PIN_PARENT_ID),
	       (char *)payload(find(all, PIN_LABEL)),
	       name(parent, PIN_DIRECTION, "input\0output\0"), number(all, PIN_FREQUENCY),
	       name(parent, PIN_STATE, "connected\0disconnected\0selectable\0"),
	       number(all, PIN_CAPABILITIES) & 1 ? "turns" : "fixed");
}

static void show_event(const struct nlattr *all)
{
	if (all->nla_type == DEVICE_CHANGED)
		show_device(all);
	if (all->nla_type == PIN_CHANGED)
		show_pin(all);
	fflush(stdout);
}

static void set_pin(int argc, char **argv)
{
	struct message m = request(family, PIN_SET, NLM_F_ACK);
	__u64 value = strtoull(argv[3], NULL, 0);

	put_u32(&m, PIN_ID, atoi(argv[2]));
	if (argc == 4) {
		put(&m, PIN_FREQUENCY, &value, sizeof(value));
	} else {
		struct nlattr *nest = put(&m, PIN_PARENT | NLA_F_NESTED, "", 0);

		put_u32(&m, PIN_PARENT_ID, value);
		put_u32(&m, PIN_DIRECTION, strcmp(argv[4], "output") ? 1 : 2);
		nest->nla_len = (char *)&m + m.header.nlmsg_len - (char *)nest;
	}
	transact(&m, show_pin);
}

int main(int argc, char **argv)
{
	struct message m = request(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, NLM_F_ACK);
	const char *command = argc > 1 ? argv[1] : "";

	sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	if (sock < 0)
		err(1, "socket");
	put(&m, CTRL_ATTR_FAMILY_NAME, "dpll", sizeof("dpll"));
	transact(&m, take_family);

	if (!strcmp(command, "devices")) {
		m = request(family, DEVICE_GET, NLM_F_DUMP);
		transact(&m, show_device);
	} else if (!strcmp(command, "pins")) {
		m = request(family, PIN_GET, NLM_F_DUMP);
		transact(&m, show_pin);
	} else if (!strcmp(command, "events")) {
		if (setsockopt(sock, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, &group, sizeof(group)))
			err(1, "joining the monitor group");
		receive(show_event);
	} else if ((!strcmp(command, "frequency") && argc == 4) ||
		   (!strcmp(command, "direction") && argc == 5)) {
		set_pin(argc, argv);
	} else {
		errx(2, "unknown command");
	}
	return 0;
}
