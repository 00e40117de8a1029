# Each entry stands for every combination of its lists. The names are run.py's parameters.
runs:
  - season: [summer, winter]
    response: [none, stated]
  - season: summer
    response: least
    confidence: [0.75, 0.8, 0.85, 0.9, 0.95]
draws_per_run: 12
