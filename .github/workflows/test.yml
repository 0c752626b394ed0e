name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  unix:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest]
        # The oldest and the newest release of each supported line.
        node: [20.19.0, 20, 22.12.0, 22, 24.0.0, 24, 26]
        include:
          - os: macos-latest
            node: 22
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
      - name: Install the bash and the GNU tools that the tests' scripts are written for
        if: runner.os == 'macOS'
        run: |
          brew install bash coreutils diffutils findutils gnu-sed grep
          for name in coreutils findutils gnu-sed grep; do
            echo "$(brew --prefix "$name")/libexec/gnubin" >> "$GITHUB_PATH"
          done
      - run: npm test

  windows:
    strategy:
      fail-fast: false
      matrix:
        # Node 20 treats a path in a Buffer differently, and 22.12 and 24.0 report wrong device numbers.
        node: [20.19.0, 22.12.0, 24.0.0, 24, 26]
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
      - run: npm run test:windows
