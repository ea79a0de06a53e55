/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Generates the jumps and branches that end a translated block. */

static Bit8u * NextBlock(void) {
	const PhysPt address = SegPhys(cs) + reg_eip;
	PageHandler * page = get_tlb_readhandler(address);
	if (!(page->flags & PFLAG_HASCODE)) return NULL;
	CacheBlockDynRec * block = static_cast<CodePageHandlerDynRec *>(page)->FindCacheBlock(address & 4095);
	return block ? block->cache.start : NULL;
}

/* A return or far jump goes straight to its target if that is translated, so the host's branch predictor can learn it. */
static void inline_return(BlockReturn why) {
	if (why == BR_Normal) {
		gen_call_function_raw((void *)NextBlock);
		emit({0x48, 0x85, 0xc0, 0x74, 0x02, 0xff, 0xe0}); // test rax,rax; jz on; jmp rax
	}
	dyn_return(why);
}

static void inline_branch(BranchTypes condition, Bit32s distance) {
	const Bitu length = decode.code - decode.code_start;
	dyn_reduce_cycles();
	if (!emit_flags(condition)) {
		dyn_branchflag_to_reg(condition);
		emit({0x85, 0xc0}); // test eax,eax
		condition = BR_NZ;
	}
	const Bit64u jump = emit_jump_if(condition);
	for (Bitu taken = 0; taken < 2; taken++) {
		if (taken) gen_fill_branch_long(jump);
		gen_add_direct_word(&reg_eip, length + taken * distance, decode.big_op);
		gen_jmp_ptr(&decode.block->link[taken].to, offsetof(CacheBlockDynRec, cache.start));
	}
	dyn_closeblock();
}

#define dyn_return inline_return
