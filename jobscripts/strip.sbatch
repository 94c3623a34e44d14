#!/usr/bin/env bash
# The modes of a wide strip, with frequencies from LOW to HIGH. The whole spectrum of such a strip
# would cost far more, so the window is required, and only the edge modes' profiles are kept.
#
#   sbatch jobscripts/strip.sbatch CASE.toml DIR HALF_WIDTH LOW HIGH [OPTION]...
#
# OPTIONs go to `gyrowave run`. GYROWAVE names the program, and GYROWAVE_LAUNCHER what starts it:
# mpirun, or for example "srun --mpi=pmix".
#SBATCH --job-name=gyrowave-strip
#SBATCH --ntasks=16
#SBATCH --time=01:00:00
set -euo pipefail

if [ $# -lt 5 ]; then
  echo "usage: sbatch strip.sbatch CASE.toml DIR HALF_WIDTH LOW HIGH [OPTION]..." >&2
  exit 2
fi
read -ra launcher <<<"${GYROWAVE_LAUNCHER:-mpirun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

exec "${launcher[@]}" "${GYROWAVE:-build/gyrowave}" run "$1" -o "$2" \
  --set "strip.half_width=$3" --set "strip.window=[$4, $5]" --set 'strip.profiles="edge"' "${@:6}"
