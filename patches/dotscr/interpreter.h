/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The interpreter's entry points, for DOSBox's main loop and for the recompiler. */

Bits CPU_Core_Normal_Run(void) {
	return CPU_Core_Normal_RunDownTo(0);
}

/*
 * Interprets for a few cycles. It leaves the time slice at its full length, since in a shortened one, port accesses
 * and repeated string instructions would cost other numbers of cycles than usual.
 */
Bits CPU_Core_Normal_Step(Bits cycles) {
	if (CPU_Cycles <= 0) return CBRET_NONE;
	const Bits callback = CPU_Core_Normal_RunDownTo(CPU_Cycles > cycles ? CPU_Cycles - cycles : 0);
	/* The loop's condition has decremented CPU_Cycles once more than it ran instructions. */
	if (!callback) CPU_Cycles++;
	return callback;
}

/*
 * Runs a string instruction. `repeat` is 0 for no prefix, 1 for REPNZ and 2 for REPZ. Returns whether the time slice
 * ended before all repeats were done.
 */
bool CPU_Core_Normal_String(Bitu type, Bitu segment, Bitu big_address, Bitu repeat) {
	if (repeat && CPU_Cycles < 0) {
		CPU_Cycles++;
		return true;
	}
	BaseDS = SegBase((SegNames)segment);
	core.prefixes = big_address | (repeat ? PREFIX_REP : 0);
	core.rep_zero = repeat == 2;
	DoString((STRING_OP)type);
	return repeat && type < R_SCASB && (reg_ecx & AddrMaskTable[big_address]);
}
