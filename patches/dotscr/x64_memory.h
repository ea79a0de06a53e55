/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * Memory and stack accesses in the recompiler's code. DOSBox calls a function for each. Here, ordinary RAM is
 * accessed inline, and the function is called only on a slow path at the end of the block.
 */

#include <vector>

struct SlowPath {
	Bit64u jumps[2];
	void * function;
	/* Whether the function returns a fault for us to check. The push and pop functions handle their own. */
	bool reports_faults;
	Bit8u * back;
	/* The instruction's offset from EIP, and the cycles that have not yet been subtracted from CPU_Cycles. */
	Bitu offset, cycles;
};
static std::vector<SlowPath> slow_paths;

static Bit64u emit_jump_if(BranchTypes condition) {
	emit({0x0f, 0x80 + condition, 0, 0, 0, 0});
	return (Bit64u)cache.pos - 4;
}

/* Looks up the guest address in EDI in the TLB, so that RAX+RDI is its host address. A miss jumps to a slow path. */
static void emit_look_up(const HostPt * tlb, Bitu size, void * function, bool reports_faults) {
	SlowPath slow_path = {{0, 0}, function, reports_faults, NULL, decode.op_start - decode.code_start, decode.cycles};
	if (size > 1) {
		emit({0x8d, 0x47, (int)size - 1, 0x31, 0xf8, 0xf6, 0xc4, 0x10}); // lea eax,[rdi+size-1]; xor eax,edi; test ah,16
		slow_path.jumps[1] = emit_jump_if(BR_NZ);
	}
	emit({0x89, 0xf8, 0xc1, 0xe8, 12, 0x48, 0x8b, 0x04, 0xc5}); // mov eax,edi; shr eax,12; mov rax,[tlb+rax*8]
	cache_addd((Bitu)tlb);
	emit({0x48, 0x85, 0xc0}); // test rax,rax
	slow_path.jumps[0] = emit_jump_if(BR_Z);
	slow_paths.push_back(slow_path);
}

static void emit_load(Bitu size) {
	if (size == 4) emit({0x8b, 0x04, 0x38}); // mov eax,[rax+rdi]
	else emit({0x0f, size == 1 ? 0xb6 : 0xb7, 0x04, 0x38}); // movzx eax,[rax+rdi]
}

static void emit_store(Bitu size) {
	if (size < 4) emit({size == 1 ? 0x40 : 0x66});
	emit({size == 1 ? 0x88 : 0x89, 0x34, 0x38}); // mov [rax+rdi],esi
}

/* These return the value in the low half, and in the high half whether there was a fault. */
template <class T, bool read(PhysPt, T *)> static Bit64u ReadChecked(PhysPt address) {
	T value = 0;
	return read(address, &value) ? 1ULL << 32 : value;
}
template <class T, bool write(PhysPt, T)> static Bit64u WriteChecked(PhysPt address, T value) {
	return (Bit64u)write(address, value) << 32;
}

static void inline_read(HostReg address, HostReg to, Bitu size) {
	gen_mov_regs(FC_OP1, address);
	emit_look_up(paging.tlb.read, size,
		size == 1 ? (void *)ReadChecked<Bit8u, mem_readb_checked> :
		size == 2 ? (void *)ReadChecked<Bit16u, mem_readw_checked> : (void *)ReadChecked<Bit32u, mem_readd_checked>, true);
	emit_load(size);
	slow_paths.back().back = cache.pos;
	if (to != HOST_EAX) gen_mov_regs(to, HOST_EAX);
}

static void inline_write(HostReg address, HostReg from, Bitu size) {
	gen_mov_regs(FC_OP2, from);
	gen_mov_regs(FC_OP1, address);
	emit_look_up(paging.tlb.write, size,
		size == 1 ? (void *)WriteChecked<Bit8u, mem_writeb_checked> :
		size == 2 ? (void *)WriteChecked<Bit16u, mem_writew_checked> : (void *)WriteChecked<Bit32u, mem_writed_checked>, true);
	emit_store(size);
	slow_paths.back().back = cache.pos;
}

/* Puts the stack pointer plus `by` in EDX, and the address of the value that is pushed or popped in EDI. */
static void emit_stack_move(int by) {
	gen_mov_word_to_reg(HOST_EDX, &reg_esp, true);
	emit({0x8d, 0x4a, by & 0xff}); // lea ecx,[rdx+by]
	emit_relative({0x23, 0x0d}, &cpu.stack.mask); // and ecx,[mask]
	gen_mov_regs(HOST_EDI, by < 0 ? HOST_ECX : HOST_EDX);
	if (by > 0) emit_relative({0x23, 0x3d}, &cpu.stack.mask); // and edi,[mask]
	emit_relative({0x23, 0x15}, &cpu.stack.notmask); // and edx,[notmask]
	emit({0x09, 0xca}); // or edx,ecx
	gen_add(HOST_EDI, DRCD_SEG_PHYS(DRC_SEG_SS));
}

template <class T, void push(T)> static void PushSecond(Bitu, T value) {
	push(value);
}

static void inline_call(void * function) {
	const bool pushes = function == dynrec_push_word || function == dynrec_push_dword;
	if (!pushes && function != dynrec_pop_word && function != dynrec_pop_dword) return gen_call_function_raw(function);
	const int size = function == dynrec_push_word || function == dynrec_pop_word ? 2 : 4;
	if (pushes) {
		gen_mov_regs(FC_OP2, FC_OP1);
		function = size == 2 ? (void *)PushSecond<Bit16u, dynrec_push_word> : (void *)PushSecond<Bit32u, dynrec_push_dword>;
	}
	emit_stack_move(pushes ? -size : size);
	emit_look_up(pushes ? paging.tlb.write : paging.tlb.read, size, function, false);
	if (pushes) emit_store(size);
	else emit_load(size);
	gen_mov_word_from_reg(HOST_EDX, &reg_esp, true);
	slow_paths.back().back = cache.pos;
}

static void inline_close_block(void) {
	for (const SlowPath & slow_path : slow_paths) {
		for (Bit64u jump : slow_path.jumps) if (jump) gen_fill_branch_long(jump);
		gen_call_function_raw(slow_path.function);
		if (slow_path.reports_faults) {
			emit({0x48, 0x89, 0xc1, 0x48, 0xc1, 0xe9, 32}); // mov rcx,rax; shr rcx,32
			decode.op_start = decode.code_start + slow_path.offset;
			decode.cycles = slow_path.cycles;
			dyn_check_exception(HOST_ECX);
		}
		emit_relative({0xe9}, slow_path.back);
	}
	slow_paths.clear();
	known_flags = t_UNKNOWN;
	dyn_closeblock();
}

/* Like DOSBox's dyn_fill_ea, but a 16-bit address loads only 16 bits of each register. */
static void inline_address(HostReg to, bool with_segment = true) {
	static const int first[8] = {DRC_REG_EBX, DRC_REG_EBX, DRC_REG_EBP, DRC_REG_EBP, DRC_REG_ESI, DRC_REG_EDI, DRC_REG_EBP, DRC_REG_EBX};
	const Bitu mod = decode.modrm.mod, rm = decode.modrm.rm;
	if (decode.big_addr || (mod == 0 && rm == 6)) return dyn_fill_ea(to, with_segment);
	const Bit16u offset = mod == 0 ? 0 : mod == 1 ? (Bit8s)decode_fetchb() : decode_fetchw();
	MOV_REG_WORD16_TO_HOST_REG(to, first[rm]);
	if (rm < 4) gen_reg_memaddr(to, DRCD_REG_WORD(rm & 1 ? DRC_REG_EDI : DRC_REG_ESI, false), 0x03, 0x66); // add to16,[index]
	if (offset) {
		gen_add_imm(to, offset);
		gen_extend_word(false, to);
	}
	const Bitu usual = first[rm] == DRC_REG_EBP ? DRC_SEG_SS : DRC_SEG_DS;
	if (with_segment) ADD_SEG_PHYS_TO_HOST_REG(to, decode.seg_prefix_used ? decode.seg_prefix : usual);
}

#define dyn_closeblock inline_close_block
#define dyn_fill_ea inline_address
#define dyn_read_byte(address, to) inline_read(address, to, 1)
#define dyn_read_byte_canuseword(address, to) inline_read(address, to, 1)
#define dyn_read_word(address, to, dword) inline_read(address, to, (dword) ? 4 : 2)
#define dyn_write_byte(address, from) inline_write(address, from, 1)
#define dyn_write_word(address, from, dword) inline_write(address, from, (dword) ? 4 : 2)
#define gen_call_function_raw inline_call
