name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 35
    # .ci/run installs Debian's packages, as root.
    container: rust:1-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # The released examples are taken from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          # The container's Debian has only 18, on which `vsce package` fails.
          node-version: 20
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  states-as-code:
    runs-on: ubuntu-latest
    timeout-minutes: 25
    steps:
      - uses: actions/checkout@v4
      - run: STATES_AS_CODE=1 cargo test --test=suite -- user_code:: lua:: flex_compiled:: explained_errors:: repair::

  other-targets:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup target add x86_64-pc-windows-msvc wasm32-unknown-unknown
      - run: .ci/other-targets
