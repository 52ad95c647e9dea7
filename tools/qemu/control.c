// SPDX-License-Identifier: GPL-2.0-only
/* The model's end of the side channel: carries out the commands of cardctl. */
#include "chips.h"
#include "line.h"
#include "wave.h"
#include "guest/channel.h"
#include "cpu.h"
#include "exec/address-spaces.h"
#include "qapi/error.h"
#include "qemu/cutils.h"

struct request {
	struct card *card;
	char **arg;
	GString *answer;
	Error *error;
};

static GPtrArray *cards;
static MemoryRegion port;

static bool to_integer(struct request *r, const char *text, int64_t min, int64_t max,
		       int64_t *value)
{
	if (!qemu_strtoi64(text, NULL, 0, value) && *value >= min && *value <= max)
		return true;
	error_setg(&r->error, "'%s' is not a number from %" PRId64 " to %" PRId64, text, min, max);
	return false;
}

static struct block *find_block(struct request *r, const char *name, size_t len)
{
	struct block *b;

	for_each_block(b, r->card)
		if (strlen(b->place->name) == len && !strncmp(name, b->place->name, len))
			return b;
	error_setg(&r->error, "the card has no block '%.*s'", (int)len, name);
	return NULL;
}

/* The first argument is OFFSET or BLOCK+OFFSET. */
static struct block *find_register(struct request *r, uint32_t *offset)
{
	const char *plus = strchr(r->arg[0], '+');
	struct block *b = NULL;
	int64_t address;

	if (plus) {
		b = find_block(r, r->arg[0], plus - r->arg[0]);
		if (!b)
			return NULL;
	}
	if (!to_integer(r, plus ? plus + 1 : r->arg[0], 0, UINT32_MAX, &address))
		return NULL;

	address += b ? b->base : 0;
	b = tc_bus_find(r->card, address);
	if (!b || tc_block_index(b, address - b->base) < 0) {
		error_setg(&r->error, "the card has no register %s", r->arg[0]);
		return NULL;
	}
	*offset = address - b->base;
	return b;
}

static bool block_value(struct block *b, const char *name, int64_t *value)
{
	const char * const *own = b->type->counters;
	const struct {
		const char *name;
		int64_t value;
	} values[] = {
		{ "reads", b->count.reads },
		{ "writes", b->count.writes },
		{ "interrupts", b->count.interrupts },
		{ own[0], b->count.own[0] },
		{ own[1], b->count.own[1] },
		{ own[2], b->count.own[2] },
	};

	for (int i = 0; i < ARRAY_SIZE(values); i++) {
		*value = values[i].value;
		if (!g_strcmp0(name, values[i].name))
			return true;
	}
	return b->type->get && b->type->get(b, name, value);
}

static bool card_value(struct card *card, const char *name, int64_t *value)
{
	int64_t phc = tc_phc_seconds(card) * SECOND + tc_phc(card) % SECOND;
	const struct {
		const char *name;
		int64_t value;
	} values[] = {
		{ "now", tc_tai(card, card->now) },
		{ "uptime", card->now },
		{ "phc", phc },
		{ "phc-error", phc - tc_tai(card, card->now) },
		{ "drift", tc_clock_drift(card) },
		{ "jumps", card->count.jumps },
		{ "resets", card->count.resets },
		{ "reads", card->count.reads },
		{ "writes", card->count.writes },
		{ "interrupts", card->count.interrupts },
		{ "absent", card->count.absent },
		{ "last-absent", card->count.last_absent },
		{ "refused", card->count.refused },
		{ "window-reads", card->count.window_reads },
		{ "window-writes", card->count.window_writes },
		{ "window-max", card->count.window_max },
	};

	for (int i = 0; i < ARRAY_SIZE(values); i++) {
		*value = values[i].value;
		if (!strcmp(name, values[i].name))
			return true;
	}
	return tc_setting_get(card, name, value);
}

/* All the values are of one instant. */
static void do_get(struct request *r)
{
	for (char **name = r->arg; *name; name++) {
		const char *dot = strchr(*name, '.');
		struct block *b = dot ? find_block(r, *name, dot - *name) : NULL;
		int64_t value;

		if (r->error)
			return;
		if (b ? !block_value(b, dot + 1, &value) : !card_value(r->card, *name, &value)) {
			error_setg(&r->error, "there is no value '%s'", *name);
			return;
		}
		g_string_append_printf(r->answer, "%" PRId64 "\n", value);
	}
}

static void do_set(struct request *r)
{
	tc_setting_set(r->card, r->arg[0], r->arg[1], &r->error);
}

static void do_time(struct request *r)
{
	g_string_printf(r->answer, "%lld.%09lld\n", r->card->set.start + r->card->now / SECOND,
			r->card->now % SECOND);
}

static void do_clear(struct request *r)
{
	struct block *b;

	memset(&r->card->count, 0, sizeof(r->card->count));
	for_each_block(b, r->card)
		memset(&b->count, 0, sizeof(b->count));
}

static void do_peek(struct request *r)
{
	for (; *r->arg && !r->error; r->arg++) {
		uint32_t offset;
		struct block *b = find_register(r, &offset);

		if (b)
			g_string_append_printf(r->answer, "0x%08x\n",
					       tc_block_read(b, offset, false));
	}
}

static void do_poke(struct request *r)
{
	uint32_t offset;
	struct block *b = find_register(r, &offset);
	int64_t value;

	if (b && to_integer(r, r->arg[1], INT32_MIN, UINT32_MAX, &value))
		b->word[tc_block_index(b, offset)] = value;
}

static void do_write(struct request *r)
{
	uint32_t offset;
	struct block *b = find_register(r, &offset);
	int64_t value;

	if (b && to_integer(r, r->arg[1], INT32_MIN, UINT32_MAX, &value))
		tc_block_write(b, offset, value);
}

static void do_written(struct request *r)
{
	uint32_t offset;
	struct block *b = find_register(r, &offset);

	if (b)
		g_string_printf(r->answer, "%" PRId64 "\n", b->written[tc_block_index(b, offset)]);
}

static void do_blocks(struct request *r)
{
	struct block *b;

	for_each_block(b, r->card)
		g_string_append_printf(r->answer, "%s\n", b->place->name);
}

static void do_regs(struct request *r)
{
	struct block *b = find_block(r, r->arg[0], strlen(r->arg[0]));

	if (b) {
		g_autofree char *text = tc_block_describe(b);

		g_string_append(r->answer, text);
	}
}

static void do_reset(struct request *r)
{
	tc_inputs_settle(r->card);
	tc_bus_reset(r->card, true);
	tc_inputs_plan(r->card);
}

static void do_error(struct request *r)
{
	static const char * const names[] = { "correctable", "nonfatal", "fatal" };

	for (enum pcie_error error = 0; error < ARRAY_SIZE(names); error++) {
		if (!strcmp(r->arg[0], names[error])) {
			tc_pcie_error(r->card, error);
			return;
		}
	}
	error_setg(&r->error, "an error is correctable, nonfatal or fatal");
}

static void do_step(struct request *r)
{
	int64_t limit = PHC_RANGE * SECOND, ns;

	if (to_integer(r, r->arg[0], -limit, limit, &ns))
		tc_clock_step(r->card, ns);
}

static struct line *find_line(struct request *r)
{
	struct block *b = find_block(r, r->arg[0], strlen(r->arg[0]));

	if (b && b->type != &tc_uart)
		error_setg(&r->error, "%s is no UART", r->arg[0]);
	return r->error ? NULL : r->card->line[b->place->index];
}

static struct ublox *find_ublox(struct request *r)
{
	struct line *line = find_line(r);

	if (line && !line->ublox)
		error_setg(&r->error, "%s has no built-in u-blox", r->arg[0]);
	return r->error ? NULL : line->ublox;
}

static void do_config(struct request *r)
{
	struct ublox *ublox = find_ublox(r);

	if (ublox)
		tc_ublox_describe(ublox, r->answer);
}

static void do_power_cycle(struct request *r)
{
	struct ublox *ublox = find_ublox(r);

	if (ublox)
		tc_ublox_power_cycle(ublox);
}

static bool to_bytes(struct request *r, const char *text, GByteArray *bytes)
{
	if (!tc_parse_hex(text, bytes))
		error_setg(&r->error, "'%.40s' is not pairs of hex digits", text);
	return !r->error;
}

static void answer_hex(struct request *r, const uint8_t *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		g_string_append_printf(r->answer, "%02x", bytes[i]);
}

static void do_inject(struct request *r)
{
	AUTO_BYTES bytes = g_byte_array_new();
	struct line *line = find_line(r);

	if (line && to_bytes(r, r->arg[1], bytes))
		tc_line_send(line, bytes->data, bytes->len);
}

/* A chunk from the given offset, or nothing at the end */
static void do_sent(struct request *r)
{
	struct line *line = find_line(r);
	int64_t at;

	if (line && to_integer(r, r->arg[1], 0, line->sent->len, &at))
		answer_hex(r, line->sent->data + at, MIN(line->sent->len - at, CHANNEL_CHUNK));
}

/* The arguments begin with a memory and an offset, from which it must have @len bytes. */
static uint8_t *find_bytes(struct request *r, int64_t len)
{
	struct memory *memory;
	int64_t at;

	if (!strcmp(r->arg[0], "flash")) {
		memory = tc_flash_memory(r->card);
	} else if (!strcmp(r->arg[0], "eeprom") || !strcmp(r->arg[0], "mac-eeprom")) {
		memory = tc_eeprom_memory(r->card, r->arg[0][0] == 'm');
	} else {
		error_setg(&r->error, "there is no memory '%s'", r->arg[0]);
		return NULL;
	}
	if (!to_integer(r, r->arg[1], 0, UINT32_MAX, &at))
		return NULL;
	if (at + len <= memory->size)
		return memory->bytes + at;
	error_setg(&r->error, "%s has only %zu bytes", r->arg[0], memory->size);
	return NULL;
}

static void do_dump(struct request *r)
{
	int64_t len;
	uint8_t *bytes = NULL;

	if (to_integer(r, r->arg[2], 0, CHANNEL_CHUNK, &len))
		bytes = find_bytes(r, len);
	if (bytes)
		answer_hex(r, bytes, len);
}

static void do_load(struct request *r)
{
	AUTO_BYTES bytes = g_byte_array_new();
	uint8_t *target = to_bytes(r, r->arg[2], bytes) ? find_bytes(r, bytes->len) : NULL;

	if (target)
		memcpy(target, bytes->data, bytes->len);
}

#define SOME	(-1)

static const struct {
	const char *name;
	int args;
	void (*run)(struct request *r);
} commands[] = {
	{ "get", SOME, do_get },
	{ "set", 2, do_set },
	{ "time", 0, do_time },
	{ "clear", 0, do_clear },
	{ "peek", SOME, do_peek },
	{ "poke", 2, do_poke },
	{ "write", 2, do_write },
	{ "written", 1, do_written },
	{ "blocks", 0, do_blocks },
	{ "regs", 1, do_regs },
	{ "reset", 0, do_reset },
	{ "error", 1, do_error },
	{ "step", 1, do_step },
	{ "inject", 2, do_inject },
	{ "sent", 2, do_sent },
	{ "config", 1, do_config },
	{ "power-cycle", 1, do_power_cycle },
	{ "dump", 3, do_dump },
	{ "load", 3, do_load },
};

static void run(struct request *r, const char *text)
{
	AUTO_WORDS words = g_strsplit(text, " ", 0);
	int args = g_strv_length(words) - 1;

	for (int i = 0; i < ARRAY_SIZE(commands); i++) {
		if (g_strcmp0(words[0], commands[i].name) ||
		    (commands[i].args == SOME ? !args : args != commands[i].args))
			continue;
		r->arg = words + 1;
		tc_enter(r->card);
		commands[i].run(r);
		tc_leave(r->card);
		return;
	}
	error_setg(&r->error, "'%.60s' is no command; try --help", text);
}

static void port_write(void *opaque, hwaddr address, uint64_t index, unsigned int size)
{
	target_ulong page = X86_CPU(current_cpu)->env.regs[R_EDI];
	AUTO_STRING answer = g_string_new("");
	struct request r = { .answer = answer };
	char text[CHANNEL_SIZE + 1] = "";

	if (cpu_memory_rw_debug(current_cpu, page, text, CHANNEL_SIZE, false))
		return;

	if (index < cards->len) {
		r.card = cards->pdata[index];
		run(&r, text);
	} else {
		error_setg(&r.error, "there is no card %" PRIu64, index);
	}
	if (!r.error && answer->len > CHANNEL_SIZE - 2)
		error_setg(&r.error, "the answer is too long");

	snprintf(text, CHANNEL_SIZE, "%c%s", r.error ? CHANNEL_ERROR : CHANNEL_OK,
		 r.error ? error_get_pretty(r.error) : answer->str);
	cpu_memory_rw_debug(current_cpu, page, text, strlen(text) + 1, true);
	error_free(r.error);
}

static uint64_t port_read(void *opaque, hwaddr address, unsigned int size)
{
	return cards->len;
}

static const MemoryRegionOps port_ops = {
	.read = port_read,
	.write = port_write,
	.endianness = DEVICE_LITTLE_ENDIAN,
	.valid = { .min_access_size = 4, .max_access_size = 4 },
};

void tc_control_add(struct card *card)
{
	if (!cards) {
		cards = g_ptr_array_new();
		memory_region_init_io(&port, NULL, &port_ops, NULL, "timecard-control", 4);
		memory_region_add_subregion(get_system_io(), CHANNEL_PORT, &port);
	}
	card->index = cards->len;
	g_ptr_array_add(cards, card);
}
