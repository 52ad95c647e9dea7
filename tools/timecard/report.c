// SPDX-License-Identifier: GPL-2.0-only
#include <getopt.h>
#include <json.h>
#include <stdio.h>

#include "report.h"

int report_options(int argc, char **argv, const char *help, struct report_options *options)
{
	static const struct option known[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{}
	};
	int option;

	options->json = false;
	while ((option = getopt_long(argc, argv, "h", known, NULL)) != -1) {
		if (option != 'j') {
			fputs(help, option == 'h' ? stdout : stderr);
			return option == 'h' ? 0 : EXIT_USAGE;
		}
		options->json = true;
	}
	return card_argument(argc, argv, &options->card) ? -1 : EXIT_USAGE;
}

/* To json-c, a NULL member is null. */
static void add_text(struct json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, *text ? json_object_new_string(text) : NULL);
}

static void add_number(struct json_object *object, const char *key, long long number)
{
	json_object_object_add(object, key,
			       number == UNKNOWN ? NULL : json_object_new_int64(number));
}

static void add_fields(struct json_object *object, const struct field *f, const void *base)
{
	for (; f->name; f++) {
		const void *member = (const char *)base + f->offset;
		const long long *number = member;

		if (f->text)
			add_text(object, f->name, member);
		else if (f->words)
			add_text(object, f->name, f->words[*number]);
		else
			add_number(object, f->name, *number);
	}
}

static struct json_object *port_object(const struct port *port)
{
	struct json_object *object;

	if (!port->present)
		return NULL;
	object = json_object_new_object();
	add_text(object, "tty", port->tty);
	add_fields(object, port_fields, port);
	return object;
}

static struct json_object *problem_array(const struct diagnosis *d)
{
	struct json_object *array = json_object_new_array();
	const struct problem *p;

	for (p = d->problem; p < d->problem + d->count; p++) {
		struct json_object *object = json_object_new_object();

		add_text(object, "id", p->id);
		add_text(object, "cause", p->cause);
		add_text(object, "remedy", p->remedy);
		json_object_array_add(array, object);
	}
	return array;
}

void report_json(const struct snapshot *s, const struct diagnosis *d)
{
	struct json_object *object = json_object_new_object();

	add_text(object, "card", s->card);
	json_object_object_add(object, "present", json_object_new_boolean(s->present));
	add_fields(object, utc_fields, s);
	add_text(object, "clock_source", s->clock_source);
	add_text(object, "gnss_sync", s->gnss_sync);
	add_number(object, "clock_status_drift", s->drift);
	add_text(object, "pci_address", s->address);
	add_text(object, "serialnum", s->serial);
	add_text(object, "ptp", s->tai_clock);
	add_text(object, "utc_ptp", s->utc_clock);
	json_object_object_add(object, "gnss1", port_object(&s->port[0]));
	json_object_object_add(object, "gnss2", port_object(&s->port[1]));
	if (d)
		json_object_object_add(object, "problems", problem_array(d));
	puts(json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(object);
}
