name: Wheels

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - if: runner.os == 'Linux'
        run: |
          python3 -m venv target/tools
          target/tools/bin/pip install "maturin[zig]"
          PATH="$PWD/target/tools/bin:$PATH" maturin build --release --zig --compatibility manylinux2014 --out dist
      - if: runner.os != 'Linux'
        run: pipx run maturin build --release --out dist
      - uses: actions/upload-artifact@ea165f8d65b6e75b540449e92b4886f43607fa02 # v4.6.2
        with:
          name: wheel-${{ matrix.os }}
          path: dist
