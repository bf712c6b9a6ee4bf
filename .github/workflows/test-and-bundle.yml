name: Test and bundle
on: [push, pull_request]
permissions:
  contents: read

jobs:
  bundle:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs where the C library is at least as new, so it is built on an old system.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      # Stored files of earlier releases must keep their line ends.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v4
        with:
          node-version: "22"
      - if: runner.os == 'Windows'
        run: choco install make --no-progress
      - run: make bundle PYTHON=python
      - uses: actions/upload-artifact@v4
        with:
          name: faultlens-${{ matrix.system }}
          path: dist/faultlens-*
      # Without CI, a test whose peer or editor is not installed skips.
      - run: env -u CI make lint test-python PYTHON=python
      - if: runner.os == 'Linux'
        run: make test-editor PYTHON=python
