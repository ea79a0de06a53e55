/*
 * Starts as Windows does: reads the INI files, draws the desktop, and runs the saver after its time-out.
 * It needs an ET4000 video card and 6 MB of XMS. A .SCR file holds one line, which names one of PROGRAMS.
 */
#include "cards/cards.h"
#include "desktop/desktop.h"

enum { RECIPE_SEED_ADDRESS = 0x4F0 }; /* where the patched emulator leaves it */

static const struct {
  const char *name;
  Program *run;
} PROGRAMS[] = {
    {"stars", run_starfield},
    {"mystify", run_mystify},
    {"windows", run_flying_windows},
    {"marquee", run_marquee},
    {"marimba", run_marimba},
    {"noise", run_noise},
    {"busy", run_busy},
    {"bars", run_bars},
    {"sync", run_sync},
    {"mode-change", run_mode_change},
    {"black", run_black},
    {"frozen", run_frozen},
    {"quit", run_quit},
    {"exit", run_exit},
    {"error", run_error},
    {"fault", run_fault},
    {"strobe", run_strobe},
    {"slides", run_slides},
    {"clock", run_clock},
};

static void run_saver(const char *path);

int main(void) {
  Section boot = ini_section(dos_read_file("SYSTEM.INI"), "boot");
  if (!*ini_text(boot, "display.drv", ""))
    dos_exit("The demo desktop cannot start: SYSTEM.INI is missing or damaged.\r\n"
             "It needs display.drv in its [boot] section, and CRLF line ends.");
  random_seed(dos_days() * 8640000u + dos_hundredths() + *(u32 *)physical(RECIPE_SEED_ADDRESS));

  File win_ini = dos_read_file("WIN.INI");
  palette_reset();
  screen_open(&SVGA_640);
  desktop_load(win_ini);
  desktop_draw();
  screen_flush();

  Section windows = ini_section(win_ini, "windows");
  int timeout = ini_number(windows, "ScreenSaveTimeOut", 0);
  if (ini_number(windows, "ScreenSaveActive", 0) && timeout) {
    dos_sleep(timeout);
    run_saver(ini_text(boot, "SCRNSAVE.EXE", ""));
  }
  screen_freeze();
}

/* A .SCR file here is a line of text: the name of a program, then its arguments. */
static void run_saver(const char *path) {
  File saver = dos_read_file(path);
  if (!saver.bytes) return;
  for (int i = 0; i < COUNT(PROGRAMS); i++) {
    const char *arguments = after_prefix(saver.bytes, PROGRAMS[i].name);
    if (!arguments || (u8)*arguments > ' ') continue;
    PROGRAMS[i].run(dos_read_file("CONTROL.INI"), arguments);
    desktop_draw();
    return;
  }
  draw_error_box("Demo Manager", "This screen saver needs real Windows.", "The demo can run only its own.");
}
