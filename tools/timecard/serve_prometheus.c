// SPDX-License-Identifier: GPL-2.0-only
/* --prometheus: metrics in the text format. A value that is not known has no sample. */
#include "consumer.h"
#include "replace.h"

/* Counters move without a change being reported. */
#define REFRESH_MS	(10 * SECOND_MS)

struct prometheus {
	struct consumer consumer;
	const char *path;
};

static void heading(FILE *out, const char *name, const char *type, const char *help)
{
	fprintf(out, "# HELP timecard_%s %s\n# TYPE timecard_%s %s\n", name, help, name, type);
}

static void gauge(FILE *out, const struct snapshot *s, const char *name, long long value,
		  const char *help)
{
	if (value == UNKNOWN)
		return;
	heading(out, name, "gauge", help);
	fprintf(out, "timecard_%s{card=\"%s\"} %lld\n", name, s->card, value);
}

static void word_set(FILE *out, const struct snapshot *s, const char *name,
		     const char *const *words, long long current, const char *help)
{
	int i;

	heading(out, name, "gauge", help);
	for (i = 0; words[i]; i++)
		fprintf(out, "timecard_%s{card=\"%s\",%s=\"%s\"} %d\n", name, s->card, name,
			words[i], i == current);
}

static void port_counters(FILE *out, const struct snapshot *s)
{
	static const struct counter {
		const char *name;
		size_t offset;
		const char *help;
	} counters[] = {
		{ "gnss_bytes_total", offsetof(struct port, bytes), "Bytes received." },
		{ "gnss_frames_total", offsetof(struct port, frames), "Good NMEA and UBX frames." },
		{ "gnss_reports_total", offsetof(struct port, reports), "Reports about UTC." },
		{ "gnss_checksum_errors_total", offsetof(struct port, checksum_errors),
		  "Frames with a wrong checksum." },
		{ "gnss_format_errors_total", offsetof(struct port, format_errors),
		  "Malformed reports." },
		{ "gnss_rejected_total", offsetof(struct port, rejected), "Implausible reports." },
		{ "gnss_overruns_total", offsetof(struct port, overruns), "UART overruns." },
		{}
	};
	const struct counter *c;
	int i;

	for (c = counters; c->name; c++) {
		heading(out, c->name, "counter", c->help);
		for (i = 0; i < PORTS; i++) {
			const long long *value = (const void *)&s->port[i] + c->offset;

			if (s->port[i].present && *value != UNKNOWN)
				fprintf(out, "timecard_%s{card=\"%s\",port=\"gnss%d\"} %lld\n",
					c->name, s->card, i + 1, *value);
		}
	}
}

static void write_metrics(FILE *out, const void *data)
{
	const struct snapshot *s = data;

	gauge(out, s, "up", s->tracking, "1 if the card is present and its driver tracks UTC.");
	word_set(out, s, "state", state_words, s->state, "1 for the state of the UTC tracker.");
	if (!s->tracking)
		return;
	word_set(out, s, "leap", leap_words, s->leap, "1 for the state of the leap second.");
	heading(out, "source_info", "gauge", "Where the offset comes from.");
	fprintf(out, "timecard_source_info{card=\"%s\",source=\"%s\"} 1\n", s->card, s->source);
	gauge(out, s, "tai_offset_seconds", offset_usable(s) ? s->tai_offset : UNKNOWN,
	      "TAI minus UTC.");
	gauge(out, s, "leap_timestamp_seconds", s->leap_time,
	      "The midnight that follows the pending leap second.");
	gauge(out, s, "last_leap_timestamp_seconds", s->last_leap_time,
	      "The midnight that followed the last leap second.");
	gauge(out, s, "valid_until_timestamp_seconds", s->valid_until,
	      "When the offset expires unless more reports arrive.");
	gauge(out, s, "report_age_seconds", s->age, "Time since the last accepted report.");
	gauge(out, s, "conflict", s->conflict, "1 if the sources contradict each other.");
	gauge(out, s, "phc_error_seconds", s->phc_error, "PHC minus GNSS TAI, in whole seconds.");
	port_counters(out, s);
}

static int prometheus_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	const char *error, *path = ((struct prometheus *)c)->path;

	card_read_details(card, s);
	error = replace_file(path, false, write_metrics, s);
	if (error)
		consumer_say(c, "cannot write %s: %s; will keep trying", path, error);
	else
		consumer_say(c, "writing %s", path);
	return REFRESH_MS;
}

struct consumer *prometheus_consumer(const char *path)
{
	struct prometheus *p = consumer_new(sizeof(*p), "prometheus", prometheus_update);

	p->path = path;
	return &p->consumer;
}
