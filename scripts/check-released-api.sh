#!/usr/bin/env bash
# Compiles the examples, tests and benchmarks of each release against today's library, since a program
# that was written for one must keep working. The tests open a stored file of each format version.
set -euo pipefail

releases=(701fdb5317610ed3892e37606cf41ee878c8e896)

checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "${releases[@]}"; do
    git -C "$checkout" cat-file -e "$release" 2>/dev/null || git -C "$checkout" fetch --quiet --unshallow
    mkdir "$work/$release"
    cd "$work/$release"
    git -C "$checkout" archive "$release" Cargo.toml benches examples tests | tar -x
    cp -r "$checkout"/{Cargo.lock,README.md,docs,src} .
    # The library's features and dependencies are today's. The targets and what they need are the release's.
    library=$(sed -n '1,/^\[dev-dependencies\]/p' "$checkout/Cargo.toml" | sed '/^\[workspace\]/,/^$/d')
    programs=$(sed '1,/^\[dev-dependencies\]/d' Cargo.toml)
    printf '%s\n%s\n' "$library" "$programs" >Cargo.toml
    CARGO_TARGET_DIR=$checkout/target cargo check --quiet --all-targets --features full,mpi,sonata
    echo "the programs of ${release:0:7} compile"
done
