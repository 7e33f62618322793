name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  verify:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      # The snapshots of the macro's errors are this compiler's.
      - run: rustup default 1.95
      # Windows cannot replace a running program, and the tests build xtask too.
      - run: cargo run --package xtask --target-dir target/xtask -- verify

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@11bd71901bbe5b1630ceea73d27597364c9af683 # v4.2.2
        with:
          persist-credentials: false
      - run: rustup default 1.89
      - run: cargo test --package wht --all-features
      - run: cargo run --release --package wht-conformance --features compare --bin compare
