/* SPDX-License-Identifier: GPL-2.0-or-later */

/* The memory for the recompiler's code. */

#include <sys/mman.h>
#include "parts.h"

#if C_DYNREC
/* A static array has the same address in every run. The size of the generated code depends on that address. */
static Bit8u memory[RECOMPILER_BYTES + 0x10000] __attribute__((aligned(4096)));

bool RECOMPILER_IsAllowed(void) {
	return mprotect(memory, sizeof(memory), PROT_READ | PROT_WRITE | PROT_EXEC) == 0;
}

Bit8u * RECOMPILER_Memory(void) {
	if (!RECOMPILER_IsAllowed()) E_Exit("This host allows no executable memory, which the recompiler needs");
	return memory;
}
#else
bool RECOMPILER_IsAllowed(void) {
	return false;
}
#endif
