name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  unix:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install the bash and the GNU tools that the tests' scripts are written for
        if: runner.os == 'macOS'
        run: |
          brew install bash coreutils diffutils findutils gnu-sed grep
          for name in coreutils findutils gnu-sed grep; do
            echo "$(brew --prefix "$name")/libexec/gnubin" >> "$GITHUB_PATH"
          done
      - run: npm test

  windows:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm run test:windows
