/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * String instructions in the recompiler's code. DOSBox's versions count no cycles for repeats, so a saver that
 * copies a lot would run too fast. These call the interpreter's function for repeats, and so cost the same cycles.
 */

static void emit_string_address(HostReg to, Bitu index, Bitu segment) {
	MOV_REG_WORD_TO_HOST_REG(to, index, decode.big_addr);
	ADD_SEG_PHYS_TO_HOST_REG(to, segment);
}

static void emit_string_step(Bitu index, Bitu width) {
	gen_mov_word_to_reg(HOST_EAX, &cpu.direction, true);
	if (width) emit({0xc1, 0xe0, (int)width}); // shl eax,width
	gen_reg_memaddr(HOST_EAX, DRCD_REG_VAL(index), 0x01, decode.big_addr ? 0 : 0x66); // add [index],eax
}

static void inline_string(StringOps op) {
	const Bitu width = op & 3, kind = op - width;
	const Bitu segment = decode.seg_prefix_used ? decode.seg_prefix : DRC_SEG_DS;
	if (decode.rep || kind >= STR_SCASB) {
		AcquireFlags(FMASK_TEST);
		dyn_reduce_cycles();
		decode.cycles = 0;
		/* EIP must point at this instruction, since a page fault handler may read it. That of Video for Windows does. */
		dyn_set_eip_last();
		decode.code_start = decode.op_start;
		/* The interpreter has three numbers for each kind of string operation, where the recompiler has four. */
		gen_load_param_imm(decode.rep, 3);
		gen_call_function_III((void *)CPU_Core_Normal_String, kind / 4 * 3 + width, segment, decode.big_addr);
		save_info_dynrec[used_save_info_dynrec].branch_pos = gen_create_branch_long_nonzero(FC_RETOP, false);
		save_info_dynrec[used_save_info_dynrec].eip_change = 0;
		save_info_dynrec[used_save_info_dynrec++].type = string_break;
		return;
	}
	if (kind == STR_STOSB) {
		if (width) MOV_REG_WORD_TO_HOST_REG(HOST_EAX, DRC_REG_EAX, width == 2);
		else MOV_REG_BYTE_TO_HOST_REG_LOW(HOST_EAX, DRC_REG_EAX, 0);
	} else {
		emit_string_address(FC_ADDR, DRC_REG_ESI, segment);
		inline_read(FC_ADDR, HOST_EAX, 1 << width);
	}
	if (kind == STR_LODSB) {
		if (width) MOV_REG_WORD_FROM_HOST_REG(HOST_EAX, DRC_REG_EAX, width == 2);
		else MOV_REG_BYTE_FROM_HOST_REG_LOW(HOST_EAX, DRC_REG_EAX, 0);
	} else {
		emit_string_address(FC_ADDR, DRC_REG_EDI, DRC_SEG_ES);
		inline_write(FC_ADDR, HOST_EAX, 1 << width);
		emit_string_step(DRC_REG_EDI, width);
	}
	if (kind != STR_STOSB) emit_string_step(DRC_REG_ESI, width);
}

static void inline_xlat(void) {
	MOV_REG_BYTE_TO_HOST_REG_LOW(FC_ADDR, DRC_REG_EAX, 0);
	gen_reg_memaddr(FC_ADDR, DRCD_REG_VAL(DRC_REG_EBX), 0x03, decode.big_addr ? 0 : 0x66); // add ebx,[EBX]
	ADD_SEG_PHYS_TO_HOST_REG(FC_ADDR, decode.seg_prefix_used ? decode.seg_prefix : DRC_SEG_DS);
	inline_read(FC_ADDR, HOST_EAX, 1);
	MOV_REG_BYTE_FROM_HOST_REG_LOW(HOST_EAX, DRC_REG_EAX, 0);
}

#define dyn_branched_exit inline_branch
#define dyn_string inline_string
