// SPDX-License-Identifier: GPL-2.0-only
/* --prometheus: metrics in the text format. A value that is not known has no sample. */
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "consumer.h"
#include "replace.h"

/* Counters move without a change being reported. */
#define REFRESH_MS	(10 * SECOND_MS)

struct prometheus {
	struct consumer consumer;
	const char *path;
	char card[NAME_LEN];		/* the label */
	const struct snapshot *s;	/* while the file is written */
};

struct page {
	FILE *out;
	const char *card;
};

static void heading(const struct page *page, const char *name, const char *type, const char *help)
{
	fprintf(page->out, "# HELP timecard_%s %s\n", name, help);
	fprintf(page->out, "# TYPE timecard_%s %s\n", name, type);
}

/* @labels is empty, or begins with a comma. */
static void sample(const struct page *page, const char *name, const char *labels, long long value)
{
	fprintf(page->out, "timecard_%s{card=\"%s\"%s} %lld\n", name, page->card, labels, value);
}

static void labelled(const struct page *page, const char *name, const char *labels,
		     long long value, const char *help)
{
	if (value == UNKNOWN)
		return;
	heading(page, name, "gauge", help);
	sample(page, name, labels, value);
}

static void gauge(const struct page *page, const char *name, long long value, const char *help)
{
	labelled(page, name, "", value, help);
}

static void billionths(const struct page *page, const char *name, long long value, const char *help)
{
	if (value == UNKNOWN)
		return;
	heading(page, name, "gauge", help);
	fprintf(page->out, "timecard_%s{card=\"%s\"} %.9f\n", name, page->card, value / 1e9);
}

/* A sample for each word. Under a @port, the metric's name is gnss_ and the label's. */
static void word_set(const struct page *page, const char *port, const char *label,
		     const char *const *words, const char *current, const char *help)
{
	struct text name = format_text("%s%s", *port ? "gnss_" : "", label);

	if (!*current)
		return;
	heading(page, name.s, "gauge", help);
	for (; *words; words++)
		if (**words)
			sample(page, name.s, format_text("%s,%s=\"%s\"", port, label, *words).s,
			       !strcmp(*words, current));
}

static void write_counters(const struct page *page, const struct snapshot *s)
{
	static const struct counter {
		const char *name;
		size_t offset;
		const char *help;
	} counters[] = {
		{ "gnss_bytes_total", offsetof(struct port, bytes), "Bytes received." },
		{ "gnss_frames_total", offsetof(struct port, frames), "Good frames of any kind." },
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
		heading(page, c->name, "counter", c->help);
		for (i = 0; i < PORTS; i++) {
			const long long *value = (const void *)&s->port[i] + c->offset;

			if (s->port[i].present && *value != UNKNOWN)
				sample(page, c->name, format_text(",port=\"gnss%d\"", i + 1).s,
				       *value);
		}
	}
}

static void write_health(const struct page *page, const struct port *p)
{
	static const char *const fix[] = {
		"none", "dead-reckoning", "2d", "3d", "combined", "time", NULL
	};
	static const char *const antenna[] = { "starting", "unknown", "ok", "short", "open", NULL };
	static const char *const jamming[] = { "unknown", "ok", "warning", "critical", NULL };
	static const char *const spoofing[] = { "unknown", "none", "indicated", "multiple", NULL };
	const char *port = ",port=\"gnss1\"";

	word_set(page, port, "fix", fix, p->fix, "1 for the receiver's kind of fix.");
	labelled(page, "gnss_satellites_used", port, p->satellites_used, "Satellites in the fix.");
	labelled(page, "gnss_satellites_seen", port, p->satellites_seen, "Satellites in view.");
	word_set(page, port, "antenna", antenna, p->antenna, "1 for the state of the antenna.");
	word_set(page, port, "jamming", jamming, p->jamming, "1 for the level of interference.");
	word_set(page, port, "spoofing", spoofing, p->spoofing, "1 for the signs of spoofing.");
}

static void write_phc(const struct page *page, const struct snapshot *s)
{
	word_set(page, "", "phc_state", phc_state_words, phc_state_words[s->phc_state],
		 "1 for the state of the card's clock.");
	gauge(page, "holdover_seconds", s->holdover_time, "How long the PHC has been in holdover.");
	gauge(page, "phc_error_seconds", s->phc_error, "PHC minus GNSS TAI, in whole seconds.");
	billionths(page, "phc_offset_seconds", s->phc_offset, "PHC minus the last GNSS pulse.");
	billionths(page, "phc_drift_ratio", s->drift, "The correction of the PHC's rate.");
}

static void write_utc(const struct page *page, const struct snapshot *s)
{
	word_set(page, "", "leap", leap_words, leap_words[s->leap],
		 "1 for the state of the leap second.");
	labelled(page, "source_info", format_text(",source=\"%s\"", s->source).s, 1,
		 "Where the offset comes from.");
	gauge(page, "tai_offset_seconds", offset_usable(s) ? s->tai_offset : UNKNOWN,
	      "TAI minus UTC.");
	gauge(page, "leap_timestamp_seconds", s->leap_time,
	      "The midnight that follows the pending leap second.");
	gauge(page, "last_leap_timestamp_seconds", s->last_leap_time,
	      "The midnight that followed the last leap second.");
	gauge(page, "valid_until_timestamp_seconds", s->valid_until,
	      "When the offset expires unless more reports arrive.");
	gauge(page, "report_age_seconds", s->age, "Time since the last accepted report.");
	gauge(page, "conflict", s->conflict, "1 if the sources contradict each other.");
	word_set(page, "", "conflict_reason", reason_words, reason_words[s->conflict_reason],
		 "1 for what the conflict is about.");
}

static void write_metrics(FILE *out, const void *data)
{
	const struct prometheus *p = data;
	const struct page page = { out, p->card };
	const struct snapshot *s = p->s;

	gauge(&page, "up", s->tracking, "1 if serve runs, and the card's driver tracks UTC.");
	gauge(&page, "write_timestamp_seconds", time(NULL),
	      "When this was written, by the system clock.");
	word_set(&page, "", "state", state_words, state_words[s->state],
		 "1 for the state of the UTC tracker.");
	if (!s->tracking)
		return;
	labelled(&page, "card_info",
		 format_text(",name=\"%s\",pci_address=\"%s\"", s->card, s->address).s, 1,
		 "Which card this is.");
	write_utc(&page, s);
	write_phc(&page, s);
	write_health(&page, &s->port[0]);
	write_counters(&page, s);
}

static bool publish(struct prometheus *p, const struct snapshot *s)
{
	const char *error;

	p->s = s;
	error = replace_file(p->path, false, write_metrics, p);
	if (error)
		consumer_say(&p->consumer, "cannot write %s: %s; will keep trying", p->path, error);
	return !error;
}

static int prometheus_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	struct prometheus *p = (struct prometheus *)c;

	/* A card that was chosen by address or serial number keeps its series across a rebind. */
	memcpy(p->card, card->wanted[0] ? card->wanted : s->card, sizeof(p->card));
	card_read_details(card, s);
	if (publish(p, s))
		consumer_say(c, "writing %s", p->path);
	return REFRESH_MS;
}

/* Whether the file says that a card is up. If so, takes that card's label. */
static bool left_up(struct prometheus *p)
{
	char line[256];
	struct stat st;
	int up = 0;
	FILE *in;

	if (stat(p->path, &st) || !S_ISREG(st.st_mode))
		return false;
	in = fopen(p->path, "re");
	if (!in)
		return false;
	while (fgets(line, sizeof(line), in))
		if (sscanf(line, "timecard_up{card=\"%47[^\"]\"} %d", p->card, &up) == 2)
			break;
	fclose(in);
	return up;
}

/* This also runs on behalf of a serve that was killed, so it goes by the file alone. */
static void prometheus_stop(struct consumer *c)
{
	struct prometheus *p = (struct prometheus *)c;
	struct snapshot nothing;

	snapshot_clear(&nothing);
	if (left_up(p))
		publish(p, &nothing);
}

struct consumer *prometheus_consumer(const char *path)
{
	struct prometheus *p = consumer_new(sizeof(*p), "prometheus", prometheus_update);

	p->consumer.stop = prometheus_stop;
	p->path = path;
	return &p->consumer;
}
