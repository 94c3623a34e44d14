#!/usr/bin/env bash
# Runs the cases in a new format's folder, and packs their results as FOLDER/results.tar.xz.
# Usage: GYROWAVE=PROGRAM tests/stored/make.sh FOLDER [WORK], where WORK keeps the results unpacked.
set -euo pipefail
program=$(realpath "$GYROWAVE")
cases=$(realpath "$1")
archive=$cases/results.tar.xz
if [ -e "$archive" ]; then
  echo "$archive exists, and stored results are never made again; add a folder" >&2
  exit 2
fi
work=${2:-$(mktemp -d)}
[ $# -gt 1 ] || trap 'rm -r "$work"' EXIT
mkdir -p "$work"
cd "$work"

for case in "$cases"/*.toml; do
  "$program" run "$case" -o "$(basename "$case" .toml)"
done

# stop CASE STAGE TIMES: with no time to spare, each run takes one step or solves one kx.
stop() {
  local folder=$1-stopped status
  mkdir "$folder"
  cp "$1"/*.h5 "$folder"
  rm "$folder/$2.h5"
  for _ in $(seq "$3"); do
    "$program" run "$cases/$1.toml" -o "$folder" --walltime=0.001 && status=0 || status=$?
    [ "$status" = 3 ]
  done
}
stop stable evolve 3
stop imported strip 3

# The program names an imported file by its absolute path.
sed -i -E 's|^import = ".*/|import = "|' ./*/resolved.toml
tar --create --sort=name --owner=0 --group=0 --numeric-owner --exclude=.lock -- * | xz -9e > "$archive"
