/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Our keys in the [dosbox] section of dosbox.conf. */

#include "parts.h"

#define SIGNATURE "With the dotscr patches, stream format 1.\nHas engine 2."

static void SETTINGS_Apply(Section * dosbox) {
	Section_prop * section = static_cast<Section_prop *>(dosbox);
	if (section->Get_int("demolength") == 0) return;
	CALENDAR_Init(section);
	IDLE_Init(section);
	WAITS_Init(section);
	RECORDING_Init(section);
}

void SETTINGS_Declare(Section_prop * section) {
	const Property::Changeable::Value once = Property::Changeable::OnlyAtStart;
	section->Add_int("demolength", once, 0)
		->Set_help("Emulated milliseconds to record before exiting. With 0 no demo setting applies.");
	section->Add_string("demostart", once, "0")
		->Set_help("Emulated milliseconds from power-on until the recording starts, or auto.");
	section->Add_string("democue", once, ".SCR")
		->Set_help("The screensaver starts when a file is opened whose path ends in this.");
	section->Add_int("demodelay", once, 1000)
		->Set_help("With demostart=auto, emulated milliseconds from the cue until the recording starts.");
	section->Add_string("demoslow", once, "")
		->Set_help("Before the recording, each opening of a file in this folder takes a time that demoseed decides.");
	section->Add_bool("demorealtime", once, false)
		->Set_help("Keep to the wall clock's pace instead of running flat out.");
	section->Add_string("demodate", once, "")
		->Set_help("The date and time at power-on, as YYYY-MM-DDTHH:MM:SS. Empty follows the host.");
	section->Add_bool("demoidle", once, true)
		->Set_help("Skip the time in which the guest says that it has nothing to do.");
	section->Add_bool("demowaits", once, false)
		->Set_help("Skip the time in which the guest only waits for the clock. Needs fixed cycles.");
	section->Add_bool("demosound", once, true)
		->Set_help("Put the sound into the stream of -demostream.");
	section->Add_string("demoseed", once, "0")
		->Set_help("An unsigned 32-bit number that makes this run differ from others.");
	section->AddInitFunction(&SETTINGS_Apply);
}

const char * SETTINGS_Signature(void) {
	return RECOMPILER_IsAllowed() ? SIGNATURE "\nThe recompiler can run here." : SIGNATURE;
}
