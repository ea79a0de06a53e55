/* SPDX-License-Identifier: GPL-2.0-or-later */

/*
 * The recompiler's back end for x86-64, with some of its functions replaced by faster ones. They rely on three
 * things: the generated code is within 2 GB of the program, the stack is already aligned, and DOSBox does not use R8.
 */

#include <initializer_list>

#define gen_add_direct_word stock_add_direct_word
#define gen_call_function_raw stock_call_function_raw
#define gen_call_function_setup stock_call_function_setup
#define gen_fill_function_ptr stock_fill_function_ptr
#define gen_mov_byte_from_reg_low stock_mov_byte_from_reg_low
#define gen_mov_word_from_reg stock_mov_word_from_reg
#define gen_run_code stock_run_code
#include "cpu/core_dynrec/risc_x64.h"
#undef gen_add_direct_word
#undef gen_call_function_raw
#undef gen_call_function_setup
#undef gen_fill_function_ptr
#undef gen_mov_byte_from_reg_low
#undef gen_mov_word_from_reg
#undef gen_run_code

/* The type of the instruction that last set the flags, or t_UNKNOWN if it is not in the block being translated. */
static Bitu known_flags;

static void emit(std::initializer_list<int> bytes) {
	for (int byte : bytes) cache_addb(byte);
}

/* Emits `bytes` and a 32-bit displacement to `target`. `bytes_after` is how much of the instruction follows that. */
static void emit_relative(std::initializer_list<int> bytes, const void * target, Bitu bytes_after = 0) {
	emit(bytes);
	cache_addd((const Bit8u *)target - (cache.pos + 4 + bytes_after));
}

static void gen_run_code(void) {
	emit({0x53, 0x50, 0xff, 0xd7, 0x59, 0x5b}); // push rbx; push rax; call rdi; pop rcx; pop rbx
}

static Bit64u gen_call_function_setup(void * function, Bitu = 0, bool = false) {
	known_flags = t_UNKNOWN;
	emit_relative({0xe8}, function);
	return (Bit64u)cache.pos - 5;
}

static void gen_call_function_raw(void * function) {
	gen_call_function_setup(function);
}

/* Replaces the call at `call` once it turns out that nothing reads the flags which it sets. */
static void gen_fill_function_ptr(Bit8u * call, void * flagless, Bitu type) {
	Bit8u * const end = cache.pos;
	cache.pos = call;
	if (type >= t_INCb && type <= t_INCd) emit({0x8d, 0x47, 0x01, 0x66, 0x90}); // lea eax,[rdi+1]
	else if (type >= t_DECb && type <= t_DECd) emit({0x8d, 0x47, 0xff, 0x66, 0x90}); // lea eax,[rdi-1]
	else if (type >= t_SHLb && type <= t_SHLd) emit({0x97, 0x89, 0xf1, 0xd3, 0xe0}); // eax = edi << esi
	else if (type >= t_SHRb && type <= t_SHRd) emit({0x97, 0x89, 0xf1, 0xd3, 0xe8}); // eax = edi >> esi
	else emit_relative({0xe8}, flagless);
	cache.pos = end;
}

/* The host CPU stalls when a load is wider than the store just before it. So these store the width that will be loaded. */

static void gen_mov_word_from_reg(HostReg from, void * to, bool dword) {
	if (dword || (to != &reg_esp && to != &reg_eip)) return stock_mov_word_from_reg(from, to, dword);
	emit_relative({0x44, 0x8b, 0x05}, to); // mov r8d,[to]
	emit({0x66, 0x44, 0x8b, 0xc0 + from}); // mov r8w,from
	emit_relative({0x44, 0x89, 0x05}, to); // mov [to],r8d
}

static void gen_add_direct_word(void * to, Bit32u amount, bool dword) {
	if (to != &reg_eip) return stock_add_direct_word(to, amount, dword);
	if (dword || cpu.code.big) return stock_add_direct_word(to, amount, true);
	emit_relative({0x44, 0x8b, 0x05}, to); // mov r8d,[to]
	emit({0x41, 0x81, 0xc0}); // add r8d,amount
	cache_addd(amount);
	emit({0x45, 0x0f, 0xb7, 0xc0}); // movzx r8d,r8w
	emit_relative({0x44, 0x89, 0x05}, to); // mov [to],r8d
}

/* `to` is a register's low or high byte. */
static void gen_mov_byte_from_reg_low(HostReg from, void * to) {
	const Bit8u * word = (const Bit8u *)((Bitu)to & ~(Bitu)1);
	if (word == to) {
		emit_relative({0x44, 0x0f, 0xb7, 0x05}, word); // movzx r8d,word [word]
		emit({0x44, 0x8a, 0xc0 + from}); // mov r8b,from
	} else {
		emit({0x44, 0x8b, 0xc0 + from, 0x41, 0xc1, 0xe0, 8}); // mov r8d,from; shl r8d,8
		emit_relative({0x44, 0x8a, 0x05}, word); // mov r8b,[word]
	}
	emit_relative({0x66, 0x44, 0x89, 0x05}, word); // mov [word],r8w
}
