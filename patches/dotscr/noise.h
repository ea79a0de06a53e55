/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Advances the noise generator of the OPL sound chip, a 24-bit shift register, by many steps at once. It is linear,
 * so its value after 2^n steps is the XOR of the results for each of its three bytes, which are kept in tables.
 */

enum { NOISE_JUMPS = 12 };

static Bit32u noise_jumps[NOISE_JUMPS][3][256];

static inline Bit32u NOISE_Jump(Bit32u value, Bitu n) {
	return noise_jumps[n][0][value & 255] ^ noise_jumps[n][1][value >> 8 & 255] ^ noise_jumps[n][2][value >> 16 & 255];
}

static const bool noise_jumps_filled = [] {
	for (Bitu n = 0; n < NOISE_JUMPS; n++) for (Bitu place = 0; place < 3; place++) for (Bit32u byte = 0; byte < 256; byte++) {
		const Bit32u value = byte << 8 * place;
		noise_jumps[n][place][byte] = n ? NOISE_Jump(NOISE_Jump(value, n - 1), n - 1) : (value & 1 ? value ^ 0x800302 : value) >> 1;
	}
	return true;
}();

/* The tables allow up to 4,095 steps. DOSBox asks for at most 1,024, plus the steps of one sample. */
static inline Bit32u NOISE_Forward(Bit32u value, Bitu steps) {
	for (; steps; steps &= steps - 1) value = NOISE_Jump(value, __builtin_ctzl(steps));
	return value;
}
