# This file has been checked with actionlint, but has not been run.
#
# No test reads git's history, so a shallow checkout serves. The tests of the public data skip,
# because ../shared is not in the repository.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  linux:
    runs-on: ubuntu-latest
    # Tests read what LibreOffice calculates and prints, and were written against Debian 12's.
    # .ci/run installs it, with python3-uno for /usr/bin/python3, which is not the image's python3.
    container:
      image: python:3.11-bookworm
      options: --init # or a stopped LibreOffice lingers as a zombie
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run

  quick:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 20
    steps:
      # .gitattributes keeps LF on Windows, where git would otherwise check out CRLF.
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install -e ".[dev]"
      # GitHub sets CI, which makes a test fail if its program is missing. So no quick test may need
      # LibreOffice, uno, Poppler or the validator.
      - run: python -m pytest -m quick
