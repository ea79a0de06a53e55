/* SPDX-License-Identifier: GPL-2.0-or-later */

#ifndef DOTSCR_LOOKUPS_H
#define DOTSCR_LOOKUPS_H

/* Reads -demolookups from the command line. Call it only if there is a stream. */
void LOOKUPS_Init(void);
/* Reports that the guest looked for a file. The name must be valid, and may be relative or have wildcards. */
void LOOKUPS_Report(const char * name, bool found);

#endif
