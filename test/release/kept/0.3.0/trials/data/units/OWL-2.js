// Written by "dotscr import", and yours to edit: see docs/units.md.
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: "OWL-2",
  fullname: "Stuffed owl",
  author: "Unknown",
  payload: ["OWL-2.zip"],
  requires: ["WINDOWS/OWL.SCR"],
  create: () => ({
    files: screensaver("WINDOWS/OWL.SCR"),
    sound: false,
    dosbox: { start: "auto" },
    normal: { still: true, blank: true },
  }),
});
