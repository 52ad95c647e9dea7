// SPDX-License-Identifier: GPL-2.0-only
/* The firmware's version, as "devlink dev info" shows it. That program need not be installed. */
#include <linux/devlink.h>
#include <linux/genetlink.h>
#include <sys/socket.h>
#include <unistd.h>

#include "card_test.h"

struct message {
	struct nlmsghdr header;
	struct genlmsghdr command;
	char attributes[2048];
};

static void begin(struct message *message, int family, int command)
{
	*message = (struct message){
		.header = { NLMSG_LENGTH(GENL_HDRLEN), family, NLM_F_REQUEST },
		.command = { command, 1 },
	};
}

static void add_string(struct message *message, int type, const char *string)
{
	struct nlattr *attribute = (void *)message + message->header.nlmsg_len;

	attribute->nla_type = type;
	attribute->nla_len = NLA_HDRLEN + strlen(string) + 1;
	memcpy(attribute + 1, string, strlen(string) + 1);
	message->header.nlmsg_len += NLA_ALIGN(attribute->nla_len);
}

/* The attribute of @type among the @len bytes at @start, or NULL. */
static const struct nlattr *find(const void *start, int len, int type)
{
	const struct nlattr *attribute;
	int at;

	for (at = 0; at + NLA_HDRLEN <= len; at += NLA_ALIGN(attribute->nla_len)) {
		attribute = start + at;
		if (attribute->nla_len < NLA_HDRLEN || at + attribute->nla_len > len)
			break;
		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return attribute;
	}

	return NULL;
}

/* Replaces @message by the kernel's answer, and returns that attribute of it. */
static const struct nlattr *ask(struct message *message, int type)
{
	int fd = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	int len = -1;

	if (fd < 0)
		return NULL;
	if (send(fd, message, message->header.nlmsg_len, 0) > 0)
		len = recv(fd, message, sizeof(*message), 0);
	close(fd);
	if (len < 0 || message->header.nlmsg_type == NLMSG_ERROR)
		return NULL;

	return find(message->attributes, len - NLMSG_LENGTH(GENL_HDRLEN), type);
}

static const char *nested_string(const struct nlattr *nest, int type)
{
	const struct nlattr *attribute = find(nest + 1, nest->nla_len - NLA_HDRLEN, type);

	return attribute ? (const char *)(attribute + 1) : "?";
}

const char *firmware_version(const struct card *card)
{
	const struct nlattr *answer;
	struct message message;

	begin(&message, GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	add_string(&message, CTRL_ATTR_FAMILY_NAME, DEVLINK_GENL_NAME);
	answer = ask(&message, CTRL_ATTR_FAMILY_ID);
	if (!answer)
		return NULL;

	begin(&message, *(const __u16 *)(answer + 1), DEVLINK_CMD_INFO_GET);
	add_string(&message, DEVLINK_ATTR_BUS_NAME, "pci");
	add_string(&message, DEVLINK_ATTR_DEV_NAME, card->address);
	answer = ask(&message, DEVLINK_ATTR_INFO_VERSION_RUNNING);
	if (!answer)
		return NULL;

	return text("%s %s", nested_string(answer, DEVLINK_ATTR_INFO_VERSION_NAME),
		    nested_string(answer, DEVLINK_ATTR_INFO_VERSION_VALUE));
}
