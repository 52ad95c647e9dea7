// SPDX-License-Identifier: GPL-2.0-only
/*
 * The four SMA connectors. What one does is always read from the hardware; what
 * the user chose is kept only to be restored.
 */

#include "output.h"
#include "sma_select.h"

#define MAX_FUNCTIONS	16
#define ROUTE_TEXT	96	/* "IN:" and every input */

/* What this card offers, for inputs and then for outputs. */
struct ocp_sma_menu {
	const struct ocp_selector *selector;
	struct ocp_choice functions[2][MAX_FUNCTIONS];
	u32 mask[2];
};

struct ocp_sma {
	struct ocp *ocp;
	const struct ocp_sma_menu *menu;
	unsigned int index;
	char name[8];
	bool fixed;

	/* Under the card's lock. */
	struct ocp_route choice;
	bool chosen;
};

const char *ocp_sma_name(const struct ocp_sma *sma)
{
	return sma->name;
}

bool ocp_sma_can_turn(const struct ocp_sma *sma)
{
	return !sma->fixed;
}

struct ocp_route ocp_sma_get(const struct ocp_sma *sma)
{
	lockdep_assert_held(&sma->ocp->lock);

	return sma->menu->selector->get(sma->ocp, sma->index, sma->fixed);
}

static void ocp_sma_route_time_codes(struct ocp *ocp)
{
	struct ocp_route route;
	u32 used[2] = { };
	unsigned int i;

	if (!ocp->outputs)
		return;

	for (i = 0; i < OCP_CONNECTORS; i++) {
		route = ocp_sma_get(ocp->sma[i]);
		used[route.output] |= route.function;
	}
	ocp_output_route(ocp->outputs, used[false], used[true]);
}

int ocp_sma_set(struct ocp_sma *sma, struct ocp_route route)
{
	int err;

	lockdep_assert_held(&sma->ocp->lock);

	if (route.function & ~sma->menu->mask[route.output] ||
	    (route.output && hweight32(route.function) > 1))
		return -EINVAL;

	err = sma->menu->selector->set(sma->ocp, sma->index, sma->fixed, route);
	if (err)
		return err;

	sma->choice = route;
	sma->chosen = true;
	ocp_sma_route_time_codes(sma->ocp);

	return 0;
}

static void ocp_sma_format(const struct ocp_sma *sma, char *text)
{
	struct ocp_route route = ocp_sma_get(sma);
	const struct ocp_choice *function = sma->menu->functions[route.output];
	bool takes_10mhz = !sma->index || sma->menu->selector->single;
	const char *name;

	if (route.output) {
		/* For a pattern that is no source the hardware has one of its own. */
		name = ocp_choice_name(function, route.function) ?:
		       ocp_choice_name(function, sma->index % 2 ? OCP_SMA_OUT_PHC : OCP_SMA_10MHZ);
		snprintf(text, ROUTE_TEXT, "OUT: %s", name);
		return;
	}

	strscpy(text, "IN:", ROUTE_TEXT);
	for (; function->name; function++) {
		if (function->value ? route.function & function->value :
				      !route.function && takes_10mhz) {
			strlcat(text, " ", ROUTE_TEXT);
			strlcat(text, function->name, ROUTE_TEXT);
		}
	}
}

static ssize_t ocp_sma_show(void *sma, char *buf)
{
	char text[ROUTE_TEXT];

	ocp_sma_format(sma, text);

	return sysfs_emit(buf, "%s\n", text);
}

/* "[IN:|OUT:] function...": with no direction the connector keeps its own. */
static int ocp_sma_parse(const struct ocp_sma *sma, char **word, struct ocp_route *route)
{
	int function;

	if (!*word)
		return -EINVAL;

	route->function = 0;
	if (!strcasecmp(*word, "IN:") || !strcasecmp(*word, "OUT:"))
		route->output = strcasecmp(*word++, "IN:");
	else
		route->output = ocp_sma_get(sma).output;

	if (sma->menu->selector->single && (!word[0] || word[1]))
		return word[0] ? -EINVAL : -EOPNOTSUPP;

	for (; *word; word++) {
		function = ocp_choice_parse(sma->menu->functions[route->output], *word);
		if (function < 0)
			return function;
		route->function |= function;
	}

	return 0;
}

static int ocp_sma_store(void *sma, const char *buf)
{
	char **words = argv_split(GFP_KERNEL, buf, NULL);
	struct ocp_route route;
	int err;

	if (!words)
		return -ENOMEM;

	err = ocp_sma_parse(sma, words, &route) ?: ocp_sma_set(sma, route);
	argv_free(words);

	return err;
}

static ssize_t ocp_sma_inputs_show(void *priv, char *buf)
{
	const struct ocp_sma_menu *menu = priv;

	return ocp_choice_list(menu->functions[false], buf);
}

static ssize_t ocp_sma_outputs_show(void *priv, char *buf)
{
	const struct ocp_sma_menu *menu = priv;

	return ocp_choice_list(menu->functions[true], buf);
}

static const struct ocp_file ocp_sma_menu_files[] = {
	{ "available_sma_inputs", ocp_sma_inputs_show },
	{ "available_sma_outputs", ocp_sma_outputs_show },
	{ }
};

/* True if the connector has @part's direction, and one of its functions. */
bool ocp_sma_carries(const struct ocp_sma *sma, struct ocp_route part)
{
	struct ocp_route route = ocp_sma_get(sma);

	return route.output == part.output && route.function & part.function;
}

static const struct ocp_sma *ocp_sma_first(struct ocp *ocp, struct ocp_route part)
{
	unsigned int i;

	for (i = 0; i < OCP_CONNECTORS; i++)
		if (ocp_sma_carries(ocp->sma[i], part))
			return ocp->sma[i];

	return NULL;
}

bool ocp_sma_any_carries(struct ocp *ocp, struct ocp_route part)
{
	return ocp_sma_first(ocp, part);
}

/* Of two connectors that name one sink, the hardware takes the first. */
const char *ocp_sma_feeding(struct ocp *ocp, u32 sink, const char *otherwise)
{
	const struct ocp_sma *sma = ocp_sma_first(ocp, (struct ocp_route){ false, sink });

	return sma ? sma->name : otherwise;
}

void ocp_sma_describe_outputs(struct ocp *ocp, u32 source, struct seq_file *s)
{
	const char *none = "----";
	unsigned int i;

	seq_puts(s, ", out: ");
	for (i = 0; i < OCP_CONNECTORS; i++) {
		if (ocp_sma_carries(ocp->sma[i], (struct ocp_route){ true, source })) {
			seq_printf(s, "%s ", ocp->sma[i]->name);
			none = "";
		}
	}
	seq_printf(s, "%s\n", none);
}

void ocp_sma_describe(struct ocp *ocp, struct seq_file *s)
{
	const struct ocp_sma *sma;
	char text[ROUTE_TEXT];
	unsigned int i;

	for (i = 0; i < OCP_CONNECTORS; i++) {
		sma = ocp->sma[i];
		ocp_sma_format(sma, text);
		seq_printf(s, "%7s: %04x,%04x %s\n", sma->name,
			   ocp_selector_raw(ocp, i, sma->fixed, false),
			   ocp_selector_raw(ocp, i, sma->fixed, true), text);
	}
}

static void ocp_sma_restore(struct ocp *ocp)
{
	const struct ocp_sma *sma;
	unsigned int i;

	for (i = 0; i < OCP_CONNECTORS; i++) {
		sma = ocp->sma[i];
		if (sma->chosen)
			sma->menu->selector->set(ocp, i, sma->fixed, sma->choice);
	}
	ocp_sma_route_time_codes(ocp);
}

static void ocp_sma_fill_menu(const struct ocp_board *board, struct ocp_sma_menu *menu, bool output)
{
	const struct ocp_choice *function = menu->selector->functions[output];
	struct ocp_choice *offered = menu->functions[output];

	menu->mask[output] = output ? board->sma_outputs : board->sma_inputs;
	for (; function->name; function++)
		if (function->value ? function->value & menu->mask[output] :
				      output || board->sma_10mhz_in)
			*offered++ = *function;
}

static int ocp_sma_add_one(struct ocp *ocp, const struct ocp_sma_menu *menu, unsigned int index)
{
	struct ocp_sma *sma;

	sma = ocp_zalloc(ocp, sizeof(*sma));
	if (!sma)
		return -ENOMEM;

	sma->ocp = ocp;
	sma->menu = menu;
	sma->index = index;
	sma->fixed = menu->selector->fixed(ocp, index);
	snprintf(sma->name, sizeof(sma->name), "sma%u", index + 1);
	ocp->sma[index] = sma;

	return 0;
}

static int ocp_sma_add(struct ocp *ocp)
{
	struct ocp_file file[] = { { NULL, ocp_sma_show, ocp_sma_store }, { } };
	struct ocp_sma_menu *menu;
	unsigned int i;
	int err = 0;

	menu = ocp_zalloc(ocp, sizeof(*menu));
	if (!menu)
		return -ENOMEM;

	menu->selector = ocp_selector_of(ocp);
	ocp_sma_fill_menu(ocp->board, menu, false);
	ocp_sma_fill_menu(ocp->board, menu, true);

	for (i = 0; !err && i < OCP_CONNECTORS; i++)
		err = ocp_sma_add_one(ocp, menu, i);

	/* Only now, since a write to one looks at them all. */
	for (i = 0; !err && i < OCP_CONNECTORS; i++) {
		file->name = ocp->sma[i]->name;
		err = ocp_sysfs_add(ocp, NULL, file, ocp->sma[i], OCP_FILES_SETTINGS);
	}

	return err ?: ocp_sysfs_add(ocp, NULL, ocp_sma_menu_files, menu, OCP_FILES_STATE);
}

const struct ocp_block ocp_sma_block = {
	.name		= "the connectors",
	.add		= ocp_sma_add,
	.restore	= ocp_sma_restore,
};
