// SPDX-License-Identifier: GPL-2.0-only
/*
 * --ptp4l: the grandmaster's UTC offset, its validity and the leap flags.
 * --ptp4l-quality: also its class, accuracy, traceability and time source.
 *
 * ptp4l forgets them when it restarts and tells nobody, so they are read back
 * at least every second. Values are always absolute: it does no harm if ptp4l
 * has applied a leap itself.
 */
#include <errno.h>
#include <string.h>

#include "consumer.h"
#include "served_clock.h"

/* Waiting for a mute ptp4l holds up the other consumers, so it is not asked often. */
#define MUTE_RETRY_MS		(3 * SECOND_MS)
/* How soon a port that comes up, or changes its clock, is found. */
#define COMPARE_MS		500
/* Clients change grandmaster for a better accuracy, so one has to last before it is told. */
#define ACCURACY_HOLD_MS	(10 * SECOND_MS)

struct ptp4l {
	struct consumer consumer;
	struct consumer quality_log;
	struct ptp4l_options options;
	struct ptp4l_link link;
	struct served_clock served;
	const char *degraded;		/* why the class is 52, or NULL */
	uint8_t accuracy;		/* the worst of late */
	long long accuracy_ms;		/* when that was last seen */
};

static void hold_accuracy(struct ptp4l *p, struct gm_settings *wanted)
{
	if (wanted->accuracy >= p->accuracy || monotonic_ms() - p->accuracy_ms > ACCURACY_HOLD_MS) {
		p->accuracy = wanted->accuracy;
		p->accuracy_ms = monotonic_ms();
	}
	wanted->accuracy = p->accuracy;
}

static int rate(struct ptp4l *p, const struct card *card, const struct snapshot *s,
		struct gm_settings *wanted)
{
	int err = 0;

	p->degraded = time_withheld(s, p->options.holdover);
	if (!p->degraded && s->phc_state == PHC_NOT_TOLD)
		p->degraded = "the loaded driver is too old to vouch for the card's clock";
	if (!p->degraded) {
		err = served_clock_check(&p->served, &p->link, card, s,
					 wanted->flags & GM_PTP_TIMESCALE);
		if (!p->served.in_step)
			p->degraded = p->served.why.s;
	}

	if (p->degraded) {
		gm_quality_degrade(wanted);
		p->served.in_step = false;
		p->accuracy = 0;
	} else {
		gm_quality_apply(wanted, s, p->served.error_ns);
		hold_accuracy(p, wanted);
	}
	return err;
}

/*
 * Nobody will keep the values true now. The leap flags stay, since this may be
 * a restart, and a client that saw them drop would call the leap off.
 */
static void withdraw(struct ptp4l *p, struct gm_settings *wanted)
{
	wanted->flags &= ~GM_OFFSET_VALID;
	p->degraded = "'timecard serve' is not running";
	if (p->options.quality)
		gm_quality_degrade(wanted);
}

/* Leaves ptp4l's settings in @wanted. With no @card, withdraws. */
static int synchronise(struct ptp4l *p, const struct card *card, const struct snapshot *s,
		       struct gm_settings *wanted)
{
	struct management_answer now;
	int err = ptp4l_get(&p->link, GM_SETTINGS, 0, &now);

	if (err)
		return err;
	*wanted = now.settings;
	if (card) {
		gm_settings_apply(wanted, s);
		if (p->options.quality)
			err = rate(p, card, s, wanted);
	} else {
		withdraw(p, wanted);
	}
	if (err || !memcmp(wanted, &now.settings, sizeof(*wanted)))
		return err;
	return ptp4l_set(&p->link, wanted);
}

static void fail(struct ptp4l *p, int err)
{
	const char *path = p->options.socket;

	if (err == -ENOENT || err == -ECONNREFUSED)
		consumer_say(&p->consumer, "%s: ptp4l is not running; will keep trying", path);
	else if (err == -ETIMEDOUT)
		consumer_say(&p->consumer, "%s: no answer in domain %d, transportSpecific %d; %s",
			     path, p->options.domain, p->options.transport,
			     "see --ptp4l-domain and --ptp4l-transport");
	else if (err == -EROFS)
		consumer_say(&p->consumer, "%s: settings refused; is this the read-only socket?",
			     path);
	else
		consumer_say(&p->consumer, "%s: %s; will keep trying", path, strerror(-err));
	p->quality_log.said[0] = '\0';
	ptp4l_disconnect(&p->link);
}

static void say_settings(struct ptp4l *p, const struct gm_settings *now)
{
	const char *path = p->options.socket;
	const char *leap = now->flags & GM_LEAP61 ? "leap61" :
			   now->flags & GM_LEAP59 ? "leap59" : NULL;

	if (now->flags & GM_OFFSET_VALID)
		consumer_say(&p->consumer, "%s: announcing offset %d s%s%s", path, now->utc_offset,
			     leap ? " and " : "", leap ?: "");
	else if (leap)
		consumer_say(&p->consumer, "%s: the offset is not valid, and %s stays set; %s",
			     path, leap, "after midnight, run serve again or restart ptp4l");
	else
		consumer_say(&p->consumer, "%s: announcing that the offset is not valid", path);

	if (p->options.quality)
		consumer_say(&p->quality_log, "%s: announcing class %d%s%s", path, now->clock_class,
			     p->degraded ? " while " : "", p->degraded ?: "");
}

/* Nothing tells of a step that another program gives a PHC. */
static bool ptp4l_glance(struct consumer *c, const struct card *card)
{
	return served_clock_moved(&((struct ptp4l *)c)->served, card);
}

static int ptp4l_update(struct consumer *c, const struct card *card, struct snapshot *s)
{
	struct ptp4l *p = (struct ptp4l *)c;
	struct gm_settings now;
	int err = synchronise(p, card, s, &now);

	/* The old connection is dead after a restart, but a new ptp4l may be there already. */
	if (err == -ECONNREFUSED) {
		fail(p, err);
		err = synchronise(p, card, s, &now);
	}
	c->glance = !err && p->options.quality && !p->degraded ? ptp4l_glance : NULL;
	if (!c->glance)
		served_clock_close(&p->served);
	if (err) {
		fail(p, err);
		return err == -ETIMEDOUT ? MUTE_RETRY_MS : SECOND_MS;
	}
	say_settings(p, &now);
	return c->glance ? COMPARE_MS : SECOND_MS;
}

static void ptp4l_stop(struct consumer *c)
{
	ptp4l_update(c, NULL, NULL);
	ptp4l_disconnect(&((struct ptp4l *)c)->link);
}

struct consumer *ptp4l_consumer(const struct ptp4l_options *options)
{
	struct ptp4l *p = consumer_new(sizeof(*p), "ptp4l", ptp4l_update);

	p->consumer.stop = ptp4l_stop;
	p->quality_log.name = p->consumer.name;
	p->options = *options;
	ptp4l_init(&p->link, options->socket, options->domain, options->transport);
	return &p->consumer;
}
