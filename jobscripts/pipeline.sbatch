#!/usr/bin/env bash
# Every stage of a case.   sbatch jobscripts/pipeline.sbatch CASE.toml DIR [--set KEY=VALUE]...
#SBATCH --job-name=gyrowave
#SBATCH --ntasks=2
#SBATCH --time=00:30:00
set -euo pipefail
mpirun "${GYROWAVE:-build/gyrowave}" run "$1" -o "$2" "${@:3}"
