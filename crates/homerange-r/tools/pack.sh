#!/bin/sh
# pack.sh REPOSITORY ARCHIVE: packs the crates of a checkout as a workspace of their own.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(cd "$1" && tar -cf - --exclude='workspace.tar.xz' --exclude='*.so' --exclude='*.o' \
  --exclude=node_modules Cargo.lock crates) |
  tar -xf - -C "$scratch"
sed 's|^members = .*|members = ["crates/*"]|' "$1/Cargo.toml" >"$scratch/Cargo.toml"
tar -cJf "$2" -C "$scratch" .
