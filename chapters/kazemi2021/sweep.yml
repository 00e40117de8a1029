# Each entry stands for every combination of its lists. The names are run.py's parameters.
runs:
  # Runs start in this order, so the longest is first.
  - case: [beyond, CS3, CS2, CS1, CS0]
draws_per_run: 12
