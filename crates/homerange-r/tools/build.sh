#!/bin/sh
# Builds the Rust library into the current folder, which is the package's src. Makevars gives
# R's compiler and its flags in CC and CFLAGS, for the crates that have C code.
# HOMERANGE_PROFILE=dev builds faster, and CARGO_TARGET_DIR keeps a build for the next.
set -eu
# On Windows, R's HOME is the folder of documents.
PATH="$PATH:${HOME:-}/.cargo/bin:$(cd "${USERPROFILE:-/}" && pwd)/.cargo/bin"
here=$(pwd)
profile=${HOMERANGE_PROFILE:-release}

field() { "$R_HOME/bin/Rscript" -e "cat(read.dcf('../DESCRIPTION', '$1'))"; }
refuse() {
  echo "ERROR: $*" >&2
  exit 1
}

least=$(sed -n 's/.*rustc (>= \([0-9.]*\)).*/\1/p' ../DESCRIPTION)
if ! rustc --version || ! cargo --version; then
  refuse "homerange needs Rust $least or later; install it from https://rustup.rs"
fi
found=$(rustc --version | cut -d ' ' -f 2)
if [ "$(echo "$found" | cut -d . -f 2)" -lt "${least#1.}" ]; then
  refuse "homerange needs Rust $least or later, but this is $found; run 'rustup update'," \
    "or install a newer one from https://rustup.rs"
fi

# The library must be for R's compiler, whichever system Rust itself was installed for.
triple=
case $($CC -dumpmachine) in
  x86_64*mingw* | x86_64*windows*) triple=x86_64-pc-windows-gnu ;;
  aarch64*mingw* | aarch64*windows*) triple=aarch64-pc-windows-gnullvm ;;
  x86_64*darwin*) triple=x86_64-apple-darwin ;;
  arm64*darwin* | aarch64*darwin*) triple=aarch64-apple-darwin ;;
esac
if [ -n "$triple" ] && [ ! -d "$(rustc --print target-libdir --target "$triple")" ]; then
  refuse "Rust cannot build for this R yet; run 'rustup target add $triple'"
fi
# Otherwise the C code would be for the newest macOS, and not for the oldest that R runs on.
export MACOSX_DEPLOYMENT_TARGET="${MACOSX_DEPLOYMENT_TARGET:-11.0}"
[ "$profile" != dev ] || CFLAGS="$CFLAGS -O0 -g0"

# Without a recent pkgbuild, remotes does not run bootstrap.R. But it records where the package
# is from.
if [ ! -f rust/workspace.tar.xz ] && [ ! -f ../../homerange-bindings/Cargo.toml ]; then
  case $(field RemoteType) in
    local) sh ../tools/pack.sh "$(field RemoteUrl)/../.." rust/workspace.tar.xz ;;
    xgit | git2r)
      git clone --quiet --no-checkout -- "$(field RemoteUrl)" checkout
      git -C checkout checkout --quiet "$(field RemoteSha)"
      sh ../tools/pack.sh checkout rust/workspace.tar.xz
      rm -rf checkout
      ;;
    *)
      refuse "this package lacks its crates; install pkgbuild 1.4.1 or later and try again," \
        "or make the package with 'cargo xtask r-package'"
      ;;
  esac
fi

if [ -f ../../homerange-bindings/Cargo.toml ]; then
  workspace=$(cd ../../.. && pwd)
  target=${CARGO_TARGET_DIR:-$workspace/target}
else
  target=${CARGO_TARGET_DIR:-$here/target}
  workspace=$target/r-workspace
  rm -rf "$workspace"
  mkdir -p "$workspace"
  [ -n "${CARGO_TARGET_DIR:-}" ] || trap 'rm -rf "$target"' EXIT
  tar -xJf rust/workspace.tar.xz -C "$workspace" --no-same-owner
  # The source package has all its crates. CRAN allows no network, no files in the home folder,
  # and two processes.
  if [ -d "$workspace/vendor" ]; then
    export CARGO_HOME="$workspace/home" CARGO_NET_OFFLINE=true
    export CARGO_BUILD_JOBS="${CARGO_BUILD_JOBS:-2}"
  fi
fi

# Rust's GNU toolchain for Windows links its build scripts by another name for the compiler, and
# with a library that Rtools does not have. An empty one serves.
if [ "$(rustc --print host-tuple)" = x86_64-pc-windows-gnu ]; then
  mkdir -p "$target/libgcc"
  : >"$target/libgcc/libgcc_eh.a"
  LIBRARY_PATH="${LIBRARY_PATH:-};$(cygpath -m "$target/libgcc")"
  export LIBRARY_PATH CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=x86_64-w64-mingw32.static.posix-gcc.exe
fi

cd "$workspace"
cargo rustc --package homerange-r --lib --features r --crate-type staticlib \
  --profile "$profile" --target-dir "$target" ${triple:+--target "$triple"}
[ "$profile" != dev ] || profile=debug
cp "$target/$triple/$profile/libhomerange_r.a" "$here"
