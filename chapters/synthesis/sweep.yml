runs:
  - study: [together, alone, pairs, tariffs]
