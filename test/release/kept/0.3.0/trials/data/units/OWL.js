// Written by "dotscr import", and yours to edit: see docs/units.md.
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: "OWL",
  fullname: "Barn owl",
  author: "Unknown",
  payload: ["OWL.zip"],
  requires: ["WINDOWS/OWL.SCR"],
  create: () => ({
    files: screensaver("WINDOWS/OWL.SCR"),
    sound: false,
    dosbox: { start: "auto" },
  }),
});
