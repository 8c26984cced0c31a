# Tests and builds on each system. A tag also gets a draft release with the files; nothing is published.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, platform: linux-x64, archive: gztar, binary: tlsf }
          - { runner: ubuntu-24.04-arm, platform: linux-arm64, archive: gztar, binary: tlsf }
          - { runner: macos-15-intel, platform: darwin-x64, archive: gztar, binary: tlsf }
          - { runner: macos-15, platform: darwin-arm64, archive: gztar, binary: tlsf }
          - { runner: windows-2025, platform: win32-x64, archive: zip, binary: tlsf.exe }
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
      ARCHIVE: ${{ matrix.archive }}
      BINARY: ${{ matrix.binary }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal

      - run: cargo test --workspace --locked

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: "2_28"
          # On Linux it builds in a container, which must not meet the files of the tests.
          args: --release --target-dir target/wheel --out target/wheels
      - name: Run the wheel
        run: |
          python -m pip install target/wheels/*.whl
          tlsf check examples --deny-warnings

      - name: Build the archive and the extension
        run: |
          .github/archive target/wheels/*.whl "dist/tlsf-$PLATFORM" "$ARCHIVE"
          cp target/wheels/*.whl dist
          cd editors/vscode
          npm ci
          npm run package -- --server "../../dist/tlsf-$PLATFORM/$BINARY" --target "$PLATFORM" \
            --out "../../dist/tlsf-$PLATFORM.vsix"
          rm -r "../../dist/tlsf-$PLATFORM"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  from-source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: tests/packages/run git
      - run: tests/packages/run crates

  draft:
    if: github.ref_type == 'tag'
    needs: [build, from-source]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
