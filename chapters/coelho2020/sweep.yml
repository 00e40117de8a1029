# Each entry stands for every combination of its lists. The names are run.py's parameters.
runs:
  - part: envelope
    fuel: [electrical, multi-energy]
  - part: [weak feeder, variants, smaller models]
  - part: case
    fuel: [electrical, multi-energy]
    response: [false, true]
draws_per_run: 4
# A load in one hour, and an envelope's upper edge, can depend on which optimum is found.
tolerance: {C05: 0.02, C06: 0.02, C07: 0.02, C09: 0.03}
