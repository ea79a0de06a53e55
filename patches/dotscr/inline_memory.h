/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Makes the memory accesses of the file that includes it inline. */

#include "paging.h"

#define mem_readb mem_readb_inline
#define mem_readw mem_readw_inline
#define mem_readd mem_readd_inline
#define mem_writeb mem_writeb_inline
#define mem_writew mem_writew_inline
#define mem_writed mem_writed_inline
