// Written by "dotscr import", and yours to edit: see docs/units.md.
export default {
  "name": "ZIGZAG",
  "fullname": "ZIGZAG",
  "author": "Unknown",
  "addOnFor": "INTERM40.zip",
  "payload": [
    "ZIGZAG.zip"
  ],
  "module": {
    "name": "ZIGZAG",
    "file": "ZIGZAG.IMX",
    "sound": false,
    "cycles": 5000,
    "delay": 2000
  }
};
