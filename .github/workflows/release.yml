# docs/releasing.md is the checklist. A run by hand builds and tests, but publishes nothing.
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
  # `cargo xtask version` checks that this is the workspace's rust-version.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, parts: command wheel sdist r web }
          - { os: ubuntu-24.04-arm, parts: command wheel }
          - { os: macos-latest, parts: command wheel }
          - { os: macos-15-intel, parts: command wheel }
          - { os: windows-latest, parts: command wheel }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: The tag is the version
        if: github.event_name == 'push'
        run: test "$GITHUB_REF_NAME" = "v$(cargo xtask version)"
      - name: What the R package and the web page need
        if: matrix.os == 'ubuntu-latest'
        run: |
          sudo apt-get update
          sudo apt-get install -y r-base-dev r-cran-{sf,terra,dplyr,ggplot2,knitr,rmarkdown} pandoc
          sudo apt-get install -y clang llvm wasi-libc gdal-bin
          rustup target add wasm32-wasip1
          echo "CHROMIUM=$(command -v google-chrome)" >>"$GITHUB_ENV"
      - run: cargo test --locked --package homerange-cli
      - run: cargo xtask dist ${{ matrix.parts }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: target/dist/homerange*

  r-binary:
    needs: build
    strategy:
      matrix:
        include:
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: ubuntu-latest
          path: source
      - uses: r-lib/actions/setup-r@v2
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target ${{ matrix.target }}
      - run: Rscript -e 'install.packages("sf")'
      - run: R CMD INSTALL --build source/homerange_*.tar.gz
      - run: Rscript -e 'homerange::range_best(system.file("extdata/movebank.csv", package = "homerange"))'
      - uses: actions/upload-artifact@v4
        with:
          name: r-${{ matrix.os }}
          path: homerange_*

  publish:
    if: github.event_name == 'push'
    needs: [build, r-binary]
    runs-on: ubuntu-latest
    environment: release
    permissions:
      contents: write
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - name: The owner has named the repository and a maintainer
        run: |
          grep -q '^repository = ' Cargo.toml
          ! grep -q 'example.invalid' crates/homerange-r/DESCRIPTION
      - uses: actions/download-artifact@v4
        with:
          path: target/dist
          merge-multiple: true
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: GitHub
        working-directory: target/dist
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum homerange* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*
          mkdir ../pypi
          cp ./*.whl "homerange-${GITHUB_REF_NAME#v}.tar.gz" ../pypi
      - name: PyPI
        uses: pypa/gh-action-pypi-publish@release/v1
        with:
          packages-dir: target/pypi
      - name: crates.io
        env:
          CARGO_REGISTRY_TOKEN: ${{ secrets.CARGO_REGISTRY_TOKEN }}
        run: cargo publish --workspace --locked
