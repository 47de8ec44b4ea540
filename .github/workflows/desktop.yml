name: Desktop

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  unit-tests:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci --ignore-scripts
      - run: npm run test:quick

  installers:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - name: Install audio headers, and let Electron's sandbox start
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y libasound2-dev libjack-jackd2-dev xvfb
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm run setup
      - run: npx install-electron
      - name: Test in Electron
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} npx playwright test --project electron
        env:
          TRANSAURAL_REQUIRE_ELECTRON: 'true'
      - name: Build the installer, with no certificate
        run: npm run package
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
          # A pull request would otherwise go without the ad hoc signature, which uses no secret.
          CSC_FOR_PULL_REQUEST: 'true'
      - uses: actions/upload-artifact@v4
        with:
          name: installer-${{ runner.os }}
          path: |
            dist/*.exe
            dist/*.dmg
            dist/*.AppImage
