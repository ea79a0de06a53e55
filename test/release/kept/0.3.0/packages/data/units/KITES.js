// Written by "dotscr import", and yours to edit: see docs/units.md.
export default {
  "name": "KITES",
  "fullname": "Kites",
  "author": "A. Maker",
  "addOnFor": "ADARK20.zip",
  "payload": [
    "KITES.zip"
  ],
  "module": {
    "name": "Kites",
    "file": "KITES.AD",
    "controls": [
      {
        "kind": "range",
        "key": "Count",
        "min": 0,
        "max": 100,
        "label": "Count",
        "random": [
          1,
          100
        ]
      },
      {
        "kind": "choice",
        "key": "Wind",
        "choices": [
          {
            "label": "Calm",
            "value": 0
          },
          {
            "label": "Brisk",
            "value": 30
          },
          {
            "label": "Gale",
            "value": 60
          }
        ],
        "label": "Wind"
      },
      {
        "kind": "choice",
        "key": "Tail",
        "choices": [
          {
            "label": "None",
            "value": 0
          },
          {
            "label": "Long",
            "value": 1
          }
        ],
        "label": "Tail"
      },
      1
    ],
    "sound": false,
    "loading": 100
  }
};
