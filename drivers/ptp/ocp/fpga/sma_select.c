// SPDX-License-Identifier: GPL-2.0-only
/* The two kinds of hardware that route the connectors: OCP's, and ART's. */

#include "sma_select.h"

/*
 * Each connector has a half-word for either direction. Map 1 has the directions
 * of the first cards, 1 and 2 in and 3 and 4 out; map 2 has the opposite ones.
 */
#define MAP_INPUTS	0x00
#define MAP_OUTPUTS	0x08
#define MAP_BUFFER_ON	BIT(15)
#define MAP_FUNCTION	GENMASK(14, 0)

#define ART_STRIDE	0x10
#define ART_FUNCTION	GENMASK(7, 0)	/* 0 if the connector is hard-wired */
#define ART_KEPT	GENMASK(15, 8)
#define ART_OFFERED	GENMASK(31, 16)

static const struct ocp_choice ocp_map_inputs[] = {
	{ "10Mhz", OCP_SMA_10MHZ },
	{ "PPS1", OCP_SMA_IN_PPS1 },		{ "PPS2", OCP_SMA_IN_PPS2 },
	{ "TS1", OCP_SMA_IN_TS1 },		{ "TS2", OCP_SMA_IN_TS2 },
	{ "IRIG", OCP_SMA_IRIG },		{ "DCF", OCP_SMA_DCF },
	{ "TS3", OCP_SMA_IN_TS3 },		{ "TS4", OCP_SMA_IN_TS4 },
	{ "FREQ1", OCP_SMA_IN_FREQ(1) },	{ "FREQ2", OCP_SMA_IN_FREQ(2) },
	{ "FREQ3", OCP_SMA_IN_FREQ(3) },	{ "FREQ4", OCP_SMA_IN_FREQ(4) },
	{ "None", OCP_SMA_NONE },
	{ }
};

static const struct ocp_choice ocp_map_outputs[] = {
	{ "10Mhz", OCP_SMA_10MHZ },
	{ "PHC", OCP_SMA_OUT_PHC },		{ "MAC", OCP_SMA_OUT_MAC },
	{ "GNSS1", OCP_SMA_OUT_GNSS1 },		{ "GNSS2", OCP_SMA_OUT_GNSS2 },
	{ "IRIG", OCP_SMA_IRIG },		{ "DCF", OCP_SMA_DCF },
	{ "GEN1", OCP_SMA_OUT_GEN(1) },		{ "GEN2", OCP_SMA_OUT_GEN(2) },
	{ "GEN3", OCP_SMA_OUT_GEN(3) },		{ "GEN4", OCP_SMA_OUT_GEN(4) },
	{ "GND", OCP_SMA_OUT_GND },		{ "VCC", OCP_SMA_OUT_VCC },
	{ }
};

static bool ocp_usually_output(unsigned int n)
{
	return n >= OCP_CONNECTORS / 2;
}

static void __iomem *ocp_map_word(struct ocp *ocp, unsigned int n, bool output)
{
	return ocp_regs(ocp, output == ocp_usually_output(n) ? OCP_SMA_MAP1 : OCP_SMA_MAP2) +
	       (output ? MAP_OUTPUTS : MAP_INPUTS);
}

static u16 ocp_map_read(struct ocp *ocp, unsigned int n, bool output)
{
	return readl(ocp_map_word(ocp, n, output)) >> n % 2 * 16;
}

/* Any write for SMA1 could disturb a 10 MHz reference, so none is idle. */
static void ocp_map_write(struct ocp *ocp, unsigned int n, bool output, u32 half)
{
	unsigned int shift = n % 2 * 16;

	if (ocp_map_read(ocp, n, output) != half)
		ocp_modify(ocp_map_word(ocp, n, output), (u32)U16_MAX << shift, half << shift);
}

/* Old firmware has no second map, and no bit for the buffers. */
static bool ocp_map_fixed(struct ocp *ocp, unsigned int n)
{
	return readl(ocp_regs(ocp, OCP_SMA_MAP2) + MAP_OUTPUTS) == OCP_ABSENT;
}

static struct ocp_route ocp_map_get(struct ocp *ocp, unsigned int n, bool fixed)
{
	bool output = ocp_usually_output(n);
	u16 half = ocp_map_read(ocp, n, output);

	if (!fixed && !(half & MAP_BUFFER_ON)) {
		output = !output;
		half = ocp_map_read(ocp, n, output);
		if (!(half & MAP_BUFFER_ON))
			return (struct ocp_route){ false, OCP_SMA_NONE };
	}

	return (struct ocp_route){ output, half & MAP_FUNCTION };
}

static int ocp_map_set(struct ocp *ocp, unsigned int n, bool fixed, struct ocp_route route)
{
	bool off = route.function & OCP_SMA_NONE;

	if (fixed && (off || route.output != ocp_usually_output(n)))
		return -EOPNOTSUPP;

	/* Nothing in the hardware stops both buffers from being on. */
	if (!fixed) {
		ocp_map_write(ocp, n, !route.output, 0);
		route.function |= MAP_BUFFER_ON;
	}
	ocp_map_write(ocp, n, route.output, off ? 0 : route.function);

	return 0;
}

static const struct ocp_selector ocp_map_selector = {
	.functions	= { ocp_map_inputs, ocp_map_outputs },
	.fixed		= ocp_map_fixed,
	.get		= ocp_map_get,
	.set		= ocp_map_set,
};

static const struct ocp_choice ocp_art_inputs[] = {
	{ "PPS1", OCP_SMA_IN_PPS1 }, { "10Mhz", OCP_SMA_10MHZ }, { }
};

static const struct ocp_choice ocp_art_outputs[] = {
	{ "PHC", OCP_SMA_OUT_PHC }, { "GNSS", OCP_SMA_OUT_GNSS1 }, { "10Mhz", OCP_SMA_10MHZ }, { }
};

/* The first four are what hard-wired connectors do, in their order. */
static const struct {
	u8 code;
	struct ocp_route route;
} ocp_art_codes[] = {
	{ 0x08, { false, OCP_SMA_10MHZ } },
	{ 0x01, { false, OCP_SMA_IN_PPS1 } },
	{ 0x10, { true, OCP_SMA_10MHZ } },
	{ 0x02, { true, OCP_SMA_OUT_PHC } },
	{ 0x04, { true, OCP_SMA_OUT_GNSS1 } },
};

static void __iomem *ocp_art_word(struct ocp *ocp, unsigned int n)
{
	return ocp_regs(ocp, OCP_SMA_ART) + n * ART_STRIDE;
}

static bool ocp_art_fixed(struct ocp *ocp, unsigned int n)
{
	return !(readl(ocp_art_word(ocp, n)) & ART_FUNCTION);
}

static struct ocp_route ocp_art_get(struct ocp *ocp, unsigned int n, bool fixed)
{
	u8 code = FIELD_GET(ART_FUNCTION, readl(ocp_art_word(ocp, n)));
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ocp_art_codes); i++)
		if (fixed ? i == n : ocp_art_codes[i].code == code)
			return ocp_art_codes[i].route;

	return (struct ocp_route){ false, OCP_SMA_NONE };
}

static int ocp_art_set(struct ocp *ocp, unsigned int n, bool fixed, struct ocp_route route)
{
	u32 word = readl(ocp_art_word(ocp, n));
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(ocp_art_codes); i++) {
		if (ocp_art_codes[i].route.output != route.output ||
		    ocp_art_codes[i].route.function != route.function)
			continue;
		if (fixed)
			return i == n ? 0 : -EOPNOTSUPP;
		if (!(FIELD_GET(ART_OFFERED, word) & ocp_art_codes[i].code))
			return -EOPNOTSUPP;

		writel((word & ART_KEPT) | ocp_art_codes[i].code, ocp_art_word(ocp, n));
		return 0;
	}

	return -EINVAL;
}

static const struct ocp_selector ocp_art_selector = {
	.functions	= { ocp_art_inputs, ocp_art_outputs },
	.single		= true,
	.fixed		= ocp_art_fixed,
	.get		= ocp_art_get,
	.set		= ocp_art_set,
};

const struct ocp_selector *ocp_selector_of(const struct ocp *ocp)
{
	return ocp_regs(ocp, OCP_SMA_ART) ? &ocp_art_selector : &ocp_map_selector;
}

u16 ocp_selector_raw(struct ocp *ocp, unsigned int n, bool fixed, bool output)
{
	if (!ocp_regs(ocp, OCP_SMA_MAP1) || (fixed && output != ocp_usually_output(n)))
		return U16_MAX;

	return ocp_map_read(ocp, n, output);
}
