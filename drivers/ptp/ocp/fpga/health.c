// SPDX-License-Identifier: GPL-2.0-only
/*
 * The health of GNSS1: its fix, satellites, antenna and interference. The ToD
 * slave decodes these, and keeps them in the coding of UBX whatever the
 * protocol. A valid bit clears 3 s after the last message of its kind.
 */

#include "card/sysfs.h"
#include "health.h"

#define TOD_GNSS		0x40
#define GNSS_ANTENNA		GENMASK(2, 0)
#define GNSS_JAMMING		GENMASK(4, 3)
#define GNSS_JAMMING_LEVEL	GENMASK(12, 5)
#define GNSS_FIX_GOOD		BIT(16)
#define GNSS_FIX		GENMASK(24, 17)
#define GNSS_SPOOFING		GENMASK(26, 25)
#define GNSS_FIX_VALID		BIT(28)	/* and the spoofing */
#define GNSS_ANTENNA_VALID	BIT(29)	/* and the jamming */
#define TOD_SATELLITES		0x44
#define SATELLITES_SEEN		GENMASK(7, 0)
#define SATELLITES_USED		GENMASK(15, 8)
#define SATELLITES_VALID	BIT(16)

#define MAX_WORDS		6

/* A value's name in sysfs, and in debugfs, where scripts expect the vendor driver's. */
struct ocp_health_word {
	const char *name;
	const char *vendor;
};

/* A field of a register. One without words is a number. */
struct ocp_health_field {
	const char *file;
	u32 reg;
	u32 mask;
	u32 valid;
	struct ocp_health_word words[MAX_WORDS];
};

enum { HEALTH_FIX, HEALTH_USED, HEALTH_SEEN, HEALTH_ANTENNA, HEALTH_JAMMING, HEALTH_SPOOFING };

static const struct ocp_health_field ocp_health_fields[] = {
	[HEALTH_FIX] = { "fix", TOD_GNSS, GNSS_FIX, GNSS_FIX_VALID, {
		{ "none", "No fix" }, { "dead-reckoning", "Dead reckoning only" },
		{ "2d", "2-D fix" }, { "3d", "3-D fix" },
		{ "combined", "GPS+dead reckoning combined" }, { "time", "Time only" },
	} },
	[HEALTH_USED] = { "satellites_used", TOD_SATELLITES, SATELLITES_USED, SATELLITES_VALID },
	[HEALTH_SEEN] = { "satellites_seen", TOD_SATELLITES, SATELLITES_SEEN, SATELLITES_VALID },
	[HEALTH_ANTENNA] = { "antenna", TOD_GNSS, GNSS_ANTENNA, GNSS_ANTENNA_VALID, {
		{ "starting", "INIT" }, { "unknown", "DONTKNOW" }, { "ok", "OK" },
		{ "short", "SHORT" }, { "open", "OPEN" },
	} },
	[HEALTH_JAMMING] = { "jamming", TOD_GNSS, GNSS_JAMMING, GNSS_ANTENNA_VALID, {
		{ "unknown", "Unknown or feature disabled" }, { "ok", "OK" },
		{ "warning", "Warning" }, { "critical", "Critical" },
	} },
	[HEALTH_SPOOFING] = { "spoofing", TOD_GNSS, GNSS_SPOOFING, GNSS_FIX_VALID, {
		{ "unknown", "Unknown or deactivated" }, { "none", "No spoofing indicated" },
		{ "indicated", "Spoofing indicated" }, { "multiple", "Spoofing indicated" },
	} },
};

struct ocp_health_file {
	const struct ocp_health_field *field;
	void __iomem *regs;
};

/* Reading a register that the firmware lacks is a bus error. ADVA's is not known to have them. */
static void __iomem *ocp_health_regs(const struct ocp *ocp)
{
	if (ocp->fw.family != OCP_FAMILY_OPEN && !ocp_closed_since(ocp, 26, 11))
		return NULL;

	return ocp_regs(ocp, OCP_TOD);
}

static u32 ocp_health_value(const struct ocp_health_field *field, u32 word)
{
	return (word & field->mask) >> __ffs(field->mask);
}

static ssize_t ocp_health_show(void *priv, char *buf)
{
	const struct ocp_health_file *file = priv;
	const struct ocp_health_field *field = file->field;
	u32 word = readl(file->regs + field->reg);
	u32 value = ocp_health_value(field, word);

	if (word == OCP_ABSENT || !(word & field->valid))
		return -ENODATA;
	if (!field->words[0].name)
		return sysfs_emit(buf, "%u\n", value);
	if (value >= MAX_WORDS || !field->words[value].name)
		return -ENODATA;

	return sysfs_emit(buf, "%s\n", field->words[value].name);
}

static const char *ocp_health_vendor_word(unsigned int index, u32 word)
{
	const struct ocp_health_field *field = &ocp_health_fields[index];
	u32 value = ocp_health_value(field, word);

	return (value < MAX_WORDS ? field->words[value].vendor : NULL) ?: "Unknown";
}

void ocp_health_describe(const struct ocp *ocp, struct seq_file *s)
{
	void __iomem *regs = ocp_health_regs(ocp);
	bool valid;
	u32 word;

	if (!regs)
		return;

	word = readl(regs + TOD_GNSS);
	seq_printf(s, "GNSS status register: 0x%08X\n", word);

	valid = word & GNSS_ANTENNA_VALID;
	seq_printf(s, "GNSS Antenna status: %s valid: %d\n",
		   ocp_health_vendor_word(HEALTH_ANTENNA, word), valid);
	seq_printf(s, "GNSS Jam state: %s valid: %d\n",
		   ocp_health_vendor_word(HEALTH_JAMMING, word), valid);
	seq_printf(s, "GNSS Jam indication: %lu valid: %d\n",
		   FIELD_GET(GNSS_JAMMING_LEVEL, word), valid);

	valid = word & GNSS_FIX_VALID;
	seq_printf(s, "GNSS Fix: %s fix ok: %d valid: %d\n",
		   ocp_health_vendor_word(HEALTH_FIX, word), !!(word & GNSS_FIX_GOOD), valid);
	seq_printf(s, "GNSS Spoof state: %s valid: %d\n",
		   ocp_health_vendor_word(HEALTH_SPOOFING, word), valid);

	word = readl(regs + TOD_SATELLITES);
	valid = word & SATELLITES_VALID;
	seq_printf(s, "Number of Satellites register: 0x%08X\n", word);
	seq_printf(s, "Number of seen satellites: %lu valid: %d\n",
		   FIELD_GET(SATELLITES_SEEN, word), valid);
	seq_printf(s, "Number of locked satellites: %lu valid: %d\n",
		   FIELD_GET(SATELLITES_USED, word), valid);
}

/* The directory is that of the port's listener, and comes with the port. */
static int ocp_health_add(struct ocp *ocp)
{
	struct ocp_file files[] = { { NULL, ocp_health_show }, { } };
	void __iomem *regs = ocp_health_regs(ocp);
	struct ocp_health_file *file;
	unsigned int i;
	int err = 0;

	if (!regs || !ocp->gnss[OCP_PORT_GNSS])
		return 0;

	file = ocp_zalloc(ocp, sizeof(*file) * ARRAY_SIZE(ocp_health_fields));
	if (!file)
		return -ENOMEM;

	for (i = 0; !err && i < ARRAY_SIZE(ocp_health_fields); i++, file++) {
		file->field = &ocp_health_fields[i];
		file->regs = regs;
		files->name = file->field->file;
		err = ocp_sysfs_add(ocp, "gnss1", files, file, OCP_FILES_SETTINGS);
	}

	return err;
}

const struct ocp_block ocp_health_block = {
	.name	= "the receiver's health",
	.add	= ocp_health_add,
};
