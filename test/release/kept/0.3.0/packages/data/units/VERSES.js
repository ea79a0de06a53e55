// Written by "dotscr import", and yours to edit: see docs/units.md.
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: "VERSES",
  fullname: "Test",
  author: "Unknown",
  payload: ["VERSES.zip"],
  requires: ["WINDOWS/VERSES.SCR"],
  create: () => ({
    files: screensaver("WINDOWS/VERSES.SCR"),
    sound: false,
    dosbox: { start: "auto" },
  }),
});
