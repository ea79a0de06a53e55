/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Generates inline code for arithmetic and conditions. It updates DOSBox's lazy flags (`lflags`, the operands and the
 * result of the last operation), and reads only those host flags that all x86 processors set in the same way.
 */

/* DOSBox numbers each kind of operation three times: for bytes, words and double words. */
static Bitu KindOf(Bitu type) {
	return type - (type - t_ADDb) % 3;
}

/* Emits an instruction with the operand size of `type`. `opcode` is the opcode of its 8-bit form. */
static void emit_sized(Bitu type, int opcode, HostReg reg, void * memory) {
	const Bitu width = type - KindOf(type);
	gen_reg_memaddr(reg, memory, opcode + (width > 0), width == 1 ? 0x66 : 0);
}

/* Emits code that sets the host's flags so that `condition` can be tested. It overwrites EAX. Returns false if it cannot. */
static bool emit_flags(BranchTypes condition) {
	if (known_flags == t_UNKNOWN) return false;
	const Bitu kind = KindOf(known_flags);
	const bool logical = kind == t_ANDb || kind == t_ORb || kind == t_XORb || kind == t_TESTb;
	if (kind == t_ADDb || kind == t_SUBb || kind == t_CMPb) {
		gen_mov_word_to_reg(HOST_EAX, &lflags.var1, true);
		emit_sized(known_flags, kind == t_ADDb ? 0x02 : 0x3a, HOST_EAX, &lflags.var2); // add or cmp eax,[var2]
	} else if (logical || (condition | 1) == BR_NZ || (condition | 1) == BR_NS) {
		emit({0x31, 0xc0}); // xor eax,eax
		emit_sized(known_flags, 0x0a, HOST_EAX, &lflags.res); // or eax,[res]
	} else return false;
	return true;
}

/* EAX = EDI op ESI. `width` is 0 for bytes, 1 for words and 2 for double words. */
static void inline_operation(DualOps op, Bitu width) {
	/* In the order of DualOps. */
	static const struct { int opcode, type; } forms[] = {{0x01, t_ADDb}, {0x11, t_ADCb}, {0x29, t_SUBb}, {0x19, t_SBBb},
		{0x29, t_CMPb}, {0x31, t_XORb}, {0x21, t_ANDb}, {0x09, t_ORb}, {0x21, t_TESTb}};
	if (op != DOP_ADC && op != DOP_SBB) InvalidateFlags();
	else if (emit_flags(BR_B)) {
		AcquireFlags(FLAG_CF);
		emit({0x0f, 0x92, 0xc0, 0x0f, 0xb6, 0xc0}); // setc al; movzx eax,al
		emit_relative({0x48, 0x89, 0x05}, &lflags.oldcf);
	} else return width ? dyn_dop_word_gencall(op, width == 2) : dyn_dop_byte_gencall(op);
	if (op <= DOP_CMP) {
		gen_mov_word_from_reg(FC_OP1, &lflags.var1, true);
		gen_mov_word_from_reg(FC_OP2, &lflags.var2, true);
	}
	emit({0x89, 0xf8, forms[op].opcode, 0xf0}); // mov eax,edi; op eax,esi
	gen_mov_word_from_reg(HOST_EAX, &lflags.res, true);
	known_flags = forms[op].type + width;
	emit_relative({0x48, 0xc7, 0x05}, &lflags.type, 4); // mov qword [type],known_flags
	cache_addd(known_flags);
}

static void inline_single_operation(SingleOps op, Bitu width) {
	if (op == SOP_NOT) return emit({0x89, 0xf8, 0xf7, 0xd0}); // mov eax,edi; not eax
	if (width) dyn_sop_word_gencall(op, width == 2);
	else dyn_sop_byte_gencall(op);
	known_flags = (op == SOP_INC ? t_INCb : op == SOP_DEC ? t_DECb : t_NEGb) + width;
}

#define dyn_dop_byte_gencall(op) inline_operation(op, 0)
#define dyn_dop_word_gencall(op, dword) inline_operation(op, (dword) ? 2 : 1)
#define dyn_sop_byte_gencall(op) inline_single_operation(op, 0)
#define dyn_sop_word_gencall(op, dword) inline_single_operation(op, (dword) ? 2 : 1)
