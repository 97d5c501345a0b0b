#!/usr/bin/env bash
# Tries the crate as a new user would, outside the checkout: once from the packaged archive and once
# through a git URL. Each way it runs the README's program and one with a generator and a sink of its
# own, installs the command, and goes from `lifl init` to a report. Git sees only what is committed.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# One build folder, so that the dependencies compile once.
export CARGO_TARGET_DIR=$work/target

cargo package --quiet --manifest-path "$checkout/Cargo.toml" --no-verify --allow-dirty
archive=$(echo "$CARGO_TARGET_DIR"/package/lifl-*.crate)
mkdir "$work/unpacked"
tar -xzf "$archive" -C "$work/unpacked" --strip-components 1
bulky=$(find "$work/unpacked" -type f -size +150k)
test -z "$bulky" && test "$(wc -c <"$archive")" -lt 800000 || { echo "the archive is bulky: $bulky" >&2; exit 1; }
# A repository of its own, as the checkout may be a shallow clone.
git init --quiet "$work/lifl.git"
git -C "$checkout" archive HEAD | tar -x -C "$work/lifl.git"
git -C "$work/lifl.git" add --all
git -C "$work/lifl.git" -c user.name=lifl -c user.email=lifl@example.invalid commit --quiet -m lifl

try() {
    local name=$1
    shift
    echo "== from the $name"
    cargo new --quiet --vcs none "$work/$name"
    cd "$work/$name"
    cargo add --quiet lifl "$@"
    awk '/^```rust/ { inside = 1; next } /^```/ && inside { exit } inside' \
        "$work/unpacked/README.md" >src/main.rs
    cargo run --quiet
    cp "$checkout/scripts/new-user.rs" src/main.rs
    cargo run --quiet

    cargo install --quiet --locked lifl --features cli --root "$work/$name" "$@"
    bin/lifl init
    bin/lifl check model.toml
    bin/lifl run model.toml --out first
    bin/lifl report first
    grep -q '<svg' first/report.html
}

try archive --path "$work/unpacked"
try repository --git "file://$work/lifl.git"
cmp "$work/archive/first/firing.csv" "$work/repository/first/firing.csv"
