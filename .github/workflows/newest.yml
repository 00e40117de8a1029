# Warns of a release that would break the book, before anyone refreshes the pins.
name: Newest dependencies

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Pin the newest versions
        run: |
          make pins ARGS=--upgrade
          git diff --unified=0 requirements.txt
      - run: .ci/run
