#!/usr/bin/env bash
# Every stage of a case.
#
#   sbatch jobscripts/pipeline.sbatch CASE.toml DIR [OPTION]...
#
# OPTIONs go to `gyrowave run`. GYROWAVE names the program, by default
# build/gyrowave or else the one on the PATH. GYROWAVE_LAUNCHER names what starts it: mpirun, or for
# example "srun --mpi=pmix".
#SBATCH --job-name=gyrowave
#SBATCH --ntasks=2
#SBATCH --time=00:30:00
set -euo pipefail

if [ $# -lt 2 ]; then
  echo "usage: sbatch pipeline.sbatch CASE.toml DIR [OPTION]..." >&2
  exit 2
fi
program=${GYROWAVE:-$(command -v build/gyrowave || command -v gyrowave || true)}
: "${program:?gyrowave is neither in build/ nor on the PATH; name it in GYROWAVE}"
read -ra launcher <<<"${GYROWAVE_LAUNCHER:-mpirun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

exec "${launcher[@]}" "$program" run "$1" -o "$2" "${@:3}"
