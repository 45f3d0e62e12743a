# All checks are in .ci/run, so that they run the same way on any Debian 12 machine.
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
    container:
      image: debian:12
      options: --init # The tests of stopped models need orphans to be reaped.
    timeout-minutes: 45
    steps:
      # Without git, the checkout is an archive.
      - run: apt-get update -qq && apt-get install -y -qq --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The timing gate builds its baseline commit.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
