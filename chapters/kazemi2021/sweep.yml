# Each entry stands for every combination of its lists. The names are run.py's parameters.
runs:
  - case: [CS0, CS1, CS2, CS3]
  - case: beyond
draws_per_run: 12
