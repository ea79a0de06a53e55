/* SPDX-License-Identifier: GPL-2.0-or-later */

/* CPU_Push16 and the other stack functions, inline, for the interpreter. */

static INLINE Bit32u StackMoved(Bits by) {
	return (reg_esp & cpu.stack.notmask) | ((reg_esp + by) & cpu.stack.mask);
}

static INLINE void Push_16(Bitu value) {
	const Bit32u esp = StackMoved(-2);
	SaveMw(SegPhys(ss) + (esp & cpu.stack.mask), value);
	reg_esp = esp;
}

static INLINE void Push_32(Bitu value) {
	const Bit32u esp = StackMoved(-4);
	SaveMd(SegPhys(ss) + (esp & cpu.stack.mask), value);
	reg_esp = esp;
}

static INLINE Bitu Pop_16() {
	const Bitu value = LoadMw(SegPhys(ss) + (reg_esp & cpu.stack.mask));
	reg_esp = StackMoved(2);
	return value;
}

static INLINE Bitu Pop_32() {
	const Bitu value = LoadMd(SegPhys(ss) + (reg_esp & cpu.stack.mask));
	reg_esp = StackMoved(4);
	return value;
}
