rules:
  # "./" names a local action on every GitHub server, the older ones too.
  self-repository:
    disable: true
