name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    name: Python ${{ matrix.python }}, ${{ matrix.versions }} dependencies
    runs-on: ubuntu-latest
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", versions: oldest }
          - { python: "3.13", versions: newest }
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # pip clones this checkout
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: matrix.versions == 'oldest'
        run: echo "PIP_CONSTRAINT=$PWD/.ci/oldest.txt" >> "$GITHUB_ENV"
      - run: .ci/run
