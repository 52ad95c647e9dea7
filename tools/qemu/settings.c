// SPDX-License-Identifier: GPL-2.0-only
/* The card's surroundings and faults: device properties that the guest can also change. */
#include "line.h"
#include "wave.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/cutils.h"
#include "sysemu/cpu-timers.h"

struct setting {
	const char *name;
	size_t offset;
	int64_t min, max, initial;
	const char * const *words;	/* for the values from 0 to @max */
	bool fixed;			/* once the card is running */
};

static const char * const parities[] = { "none", "odd" };
static const char * const styles[] = { "board", "edge", "level" };
static const char * const signs[] = { "added", "subtracted" };
static const char * const seconds[] = { "coming", "current" };
static const char * const drifts[] = { "kept", "ignored", "forgotten" };
static const char * const slews[] = { "slew", "jump", "servo", "always" };
static const char * const ignores[] = { "obeyed", "disregarded" };
static const char * const alarms[] = { "held", "once" };
static const char * const edges[] = { "rising", "falling" };
static const char * const resets[] = { "full", "bridge" };
static const char * const wirings[] = { "table", "swapped" };
static const char * const corrections[] = { "ignored", "applied" };
static const char * const countdowns[] = { "none", "sent" };
static const char * const offsets[] = { "ignored", "subtracted" };
static const char * const manners[] = { "obeyed", "refused", "ignored" };
static const char * const jammings[] = { "unknown", "ok", "warning", "critical" };
static const char * const spoofings[] = { "unknown", "none", "indicated", "multiple" };
static const char * const plugs[] = {
	"none", "sma1", "sma2", "sma3", "sma4", "pps", "10mhz", "1mhz",
};

#define AT(member)	offsetof(struct card, set.member)

/* An initial value that is out of range stands for the board's own. */
static const struct setting settings[] = {
	{ "start",	 AT(start), 0, 1LL << 48, .fixed = true },
	{ "firmware",	 AT(firmware), 1, 0x7fff, .fixed = true },
	{ "golden",	 AT(golden), 0, 1, .fixed = true },
	{ "vectors",	 AT(vectors), 1, 32, .fixed = true },
	{ "fixed-sma",	 AT(fixed_sma), 0, 1, .fixed = true },
	{ "ptm",	 AT(ptm), 0, 1, .fixed = true },
	{ "cold",	 AT(cold), 0, 1, .fixed = true },
	{ "gnss1-baud",	 AT(baud[GNSS1]), 50, 3000000 },
	{ "gnss2-baud",	 AT(baud[GNSS2]), 50, 3000000 },
	{ "mac-baud",	 AT(baud[MAC]), 50, 3000000 },
	{ "gnss1-parity", AT(parity[GNSS1]), 0, ODD, .words = parities },
	{ "gnss2-parity", AT(parity[GNSS2]), 0, ODD, .words = parities },
	{ "gnss1-pps",	 AT(gnss_pps[GNSS1]), 0, 1, 1 },
	{ "gnss2-pps",	 AT(gnss_pps[GNSS2]), 0, 1, 1 },
	{ "gnss1-antenna", AT(antenna[GNSS1]), 0, 1, 1 },
	{ "gnss2-antenna", AT(antenna[GNSS2]), 0, 1, 1 },
	{ "gnss1-ublox", AT(receiver[GNSS1].generation), 8, 10, .fixed = true },
	{ "gnss1-configured", AT(receiver[GNSS1].configured), 0, 1, .fixed = true },
	{ "gnss1-commands", AT(receiver[GNSS1].commands), 0, 2, .words = manners },
	{ "gnss1-flash", AT(receiver[GNSS1].flash), 0, 1, 1 },
	{ "gnss1-backup", AT(receiver[GNSS1].backup), 0, 1 },
	{ "gnss1-fix-delay", AT(receiver[GNSS1].fix_delay), 0, 1000000 },
	{ "gnss1-offset-delay", AT(receiver[GNSS1].offset_delay), 0, 1000000 },
	{ "gnss1-offset", AT(receiver[GNSS1].offset), 0, 127, 37 },
	{ "gnss1-time-error", AT(receiver[GNSS1].time_error), INT32_MIN, INT32_MAX },
	{ "gnss1-jamming", AT(receiver[GNSS1].jamming), 0, 3, 1, jammings },
	{ "gnss1-spoofing", AT(receiver[GNSS1].spoofing), 0, 3, 1, spoofings },
	{ "gnss2-ublox", AT(receiver[GNSS2].generation), 8, 10, .fixed = true },
	{ "gnss2-configured", AT(receiver[GNSS2].configured), 0, 1, .fixed = true },
	{ "gnss2-commands", AT(receiver[GNSS2].commands), 0, 2, .words = manners },
	{ "gnss2-flash", AT(receiver[GNSS2].flash), 0, 1, 1 },
	{ "gnss2-backup", AT(receiver[GNSS2].backup), 0, 1 },
	{ "gnss2-fix-delay", AT(receiver[GNSS2].fix_delay), 0, 1000000 },
	{ "gnss2-offset-delay", AT(receiver[GNSS2].offset_delay), 0, 1000000 },
	{ "gnss2-offset", AT(receiver[GNSS2].offset), 0, 127, 37 },
	{ "gnss2-time-error", AT(receiver[GNSS2].time_error), INT32_MIN, INT32_MAX },
	{ "gnss2-jamming", AT(receiver[GNSS2].jamming), 0, 3, 1, jammings },
	{ "gnss2-spoofing", AT(receiver[GNSS2].spoofing), 0, 3, 1, spoofings },
	{ "mac-pps",	 AT(mac_pps), 0, 1 },
	{ "sma1",	 AT(plug[0]), 0, PLUG_1MHZ, .words = plugs },
	{ "sma2",	 AT(plug[1]), 0, PLUG_1MHZ, .words = plugs },
	{ "sma3",	 AT(plug[2]), 0, PLUG_1MHZ, .words = plugs },
	{ "sma4",	 AT(plug[3]), 0, PLUG_1MHZ, .words = plugs },
	{ "oscillator",	 AT(oscillator), -1000000, 1000000 },
	{ "irq-style",	 AT(irq_style), 0, IRQ_LEVEL, .words = styles },
	{ "irq-delay",	 AT(irq_delay), 0, 10000000 },
	{ "irq-repeat",	 AT(irq_repeat), 1, 10000000, 10 },
	{ "stuck-irq",	 AT(stuck_irq), -1, 31, -1 },
	{ "stuck-latch", AT(stuck_latch), 0, 1 },
	{ "stall",	 AT(stall), 0, 10000000 },
	{ "removed",	 AT(removed), 0, 1 },
	{ "tod-status",	 AT(tod_status), -1, UINT32_MAX, -1 },
	{ "tod-leap",	 AT(tod_leap), INT32_MIN, UINT32_MAX },
	{ "aux-power",	 AT(aux_power), 0, 1 },
	{ "patient",	 AT(patient), 0, 1 },
	{ "nmea-correction", AT(nmea_subtracts), 0, 1, .words = signs },
	{ "nmea-second", AT(nmea_current), 0, 1, .words = seconds },
	{ "gxutc-second", AT(gxutc_current), 0, 1, .words = seconds },
	{ "step-loss",	 AT(step_loss), 0, SECOND / 2 },
	{ "drift-style", AT(drift_style), 0, DRIFT_FORGOTTEN, .words = drifts },
	{ "slew-style",	 AT(slew_style), 0, SLEW_ALWAYS, .words = slews },
	{ "tod-ignore",	 AT(tod_disobeys), 0, 1, .words = ignores },
	{ "pps-supervision", AT(supervision_once), 0, 1, .words = alarms },
	{ "stamp-edge",	 AT(stamp_falling), 0, 1, .words = edges },
	{ "reset-style", AT(reset_style), 0, RESET_BRIDGE, .words = resets },
	{ "art-vectors", AT(art_swapped), 0, 1, .words = wirings },
	{ "gxutc-output", AT(gxutc_output), 0, 1, -1, .fixed = true },
	{ "gxutc-correction", AT(gxutc_corrected), 0, 1, .words = corrections },
	{ "gxutc-countdown", AT(gxutc_counts), 0, 1, .words = countdowns },
	{ "nmea-offset", AT(nmea_less_offset), 0, 1, .words = offsets },
};

static int64_t *value_of(struct card *card, const struct setting *setting)
{
	return (int64_t *)((char *)card + setting->offset);
}

static const struct setting *find(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++)
		if (!strcmp(name, settings[i].name))
			return &settings[i];
	return NULL;
}

static bool store(struct card *card, const struct setting *s, const char *text, Error **errp)
{
	AUTO_STRING words = g_string_new("");
	int64_t value;

	for (value = 0; s->words && value <= s->max; value++) {
		if (!strcmp(text, s->words[value])) {
			*value_of(card, s) = value;
			return true;
		}
		g_string_append_printf(words, " %s", s->words[value]);
	}
	if (!qemu_strtoi64(text, NULL, 0, &value) && value >= s->min && value <= s->max) {
		*value_of(card, s) = value;
		return true;
	}

	if (s->words)
		error_setg(errp, "%s takes one of:%s", s->name, words->str);
	else
		error_setg(errp, "%s takes %" PRId64 " to %" PRId64, s->name, s->min, s->max);
	return false;
}

bool tc_setting_get(struct card *card, const char *name, int64_t *value)
{
	const struct setting *setting = find(name);

	if (setting)
		*value = *value_of(card, setting);
	return setting;
}

bool tc_setting_set(struct card *card, const char *name, const char *text, Error **errp)
{
	const struct setting *setting = find(name);

	if (!setting || setting->fixed) {
		error_setg(errp, "there is no setting '%s' that can change", name);
		return false;
	}
	tc_inputs_settle(card);
	if (!store(card, setting, text, errp))
		return false;
	tc_inputs_plan(card);
	tc_clock_retune(card);
	tc_irq_refresh(card, false);
	return true;
}

static void set_property(Object *object, Visitor *visitor, const char *name, void *opaque,
			 Error **errp)
{
	g_autofree char *text = NULL;

	if (visit_type_str(visitor, name, &text, errp))
		store((struct card *)object, opaque, text, errp);
}

void tc_settings_declare(ObjectClass *class)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++)
		object_class_property_add(class, settings[i].name, "str", NULL, set_property, NULL,
					  (void *)&settings[i]);
}

void tc_settings_default(struct card *card)
{
	for (int i = 0; i < ARRAY_SIZE(settings); i++)
		*value_of(card, &settings[i]) = settings[i].initial;

	/* In real time the guest is far slower than the machine that it stands for. */
	if (!icount_enabled()) {
		card->set.patient = 1;
		card->set.irq_repeat = 500;
	}
}
