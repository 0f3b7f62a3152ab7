#!/bin/sh
# Builds the Rust library into the current folder, which is the package's src.
# HOMERANGE_PROFILE=dev builds faster, and CARGO_TARGET_DIR keeps a build for the next.
set -eu
PATH="$PATH:${HOME:-}/.cargo/bin"
if ! rustc --version || ! cargo --version; then
  echo "homerange needs Rust 1.95 or later; install it with rustup" >&2
  exit 1
fi
here=$(pwd)
profile=${HOMERANGE_PROFILE:-release}

if [ -f rust/workspace.tar.xz ]; then
  # The source package has all its crates. CRAN allows no network, no files in the home folder,
  # and two processes.
  target=${CARGO_TARGET_DIR:-$here/target}
  workspace=$target/r-workspace
  rm -rf "$workspace"
  mkdir -p "$workspace"
  [ -n "${CARGO_TARGET_DIR:-}" ] || trap 'rm -rf "$target"' EXIT
  tar -xJf rust/workspace.tar.xz -C "$workspace" --no-same-owner
  export CARGO_HOME="$workspace/home" CARGO_NET_OFFLINE=true
  export CARGO_BUILD_JOBS="${CARGO_BUILD_JOBS:-2}"
elif [ -f ../Cargo.toml ]; then
  workspace=$(cd ../../.. && pwd)
  target=${CARGO_TARGET_DIR:-$workspace/target}
else
  echo "this package lacks its crates; make it with 'cargo xtask r-package', not R CMD build" >&2
  exit 1
fi

cd "$workspace"
cargo rustc --package homerange-r --lib --features r --crate-type staticlib \
  --profile "$profile" --target-dir "$target"
[ "$profile" != dev ] || profile=debug
cp "$target/$profile/libhomerange_r.a" "$here"
