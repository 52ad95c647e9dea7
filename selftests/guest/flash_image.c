// SPDX-License-Identifier: GPL-2.0-only
/*
 * Put the header of a firmware file in front of standard input.
 *
 *	flash_image VENDOR DEVICE [LENGTH-ERROR [CRC-ERROR]]
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned int crc16(const unsigned char *data, size_t len)
{
	unsigned int table[256], crc = 0xffff;

	for (int byte = 0; byte < 256; byte++) {
		table[byte] = byte;
		for (int bit = 0; bit < 8; bit++)
			table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xa001 : 0);
	}
	while (len--)
		crc = crc >> 8 ^ table[(crc ^ *data++) & 0xff];
	return crc;
}

static void put_big_endian(unsigned long value, int bytes)
{
	while (bytes--)
		putchar(value >> 8 * bytes & 0xff);
}

int main(int argc, char **argv)
{
	static unsigned char payload[16 << 20];
	long arg[4] = { };
	size_t len;

	if (argc < 3 || argc > 5)
		errx(2, "usage: flash_image VENDOR DEVICE [LENGTH-ERROR [CRC-ERROR]]");
	for (int i = 1; i < argc; i++)
		arg[i - 1] = strtol(argv[i], NULL, 0);
	len = fread(payload, 1, sizeof(payload), stdin);

	fputs("OCPC", stdout);
	put_big_endian(arg[0], 2);
	put_big_endian(arg[1], 2);
	put_big_endian(len + arg[2], 4);
	put_big_endian(0, 2);
	put_big_endian(crc16(payload, len) + arg[3], 2);
	fwrite(payload, 1, len, stdout);
	return fflush(stdout) ? 1 : 0;
}
