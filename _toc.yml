format: jb-book
root: chapters/index
parts:
  # Primer

  - caption: "Wang: stores, shifting and PV"
    chapters:
      - file: chapters/wang2021/model
      - file: chapters/wang2021/inputs
      - file: chapters/wang2021/results
      - file: chapters/wang2021/claims
        sections:
          - file: chapters/wang2021/run

  - caption: "Mansouri: trading hubs on a feeder"
    chapters:
      - file: chapters/mansouri2021/model
      - file: chapters/mansouri2021/inputs
      - file: chapters/mansouri2021/results
      - file: chapters/mansouri2021/claims
        sections:
          - file: chapters/mansouri2021/run

  # Kazemi-Razi

  # Coelho

  # Synthesis

  - caption: Your own site
    chapters:
      - file: chapters/own_site/bakery

  - caption: Manual
    chapters:
      - file: chapters/manual/method
      - file: chapters/manual/adding-a-paper
      - file: chapters/references
