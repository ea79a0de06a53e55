// Written by "dotscr import", and yours to edit: see docs/units.md.
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: "FISH",
  fullname: "Fish",
  author: "Unknown",
  payload: ["FISH.zip"],
  requires: ["WINDOWS/FISH.SCR"],
  create: () => ({
    files: screensaver("WINDOWS/FISH.SCR"),
    sound: false,
    dosbox: { start: "auto" },
  }),
});
