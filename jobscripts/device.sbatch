#!/usr/bin/env bash
# The steady state of a device at COUNT frequencies, evenly spaced from LOW to HIGH, in place of the
# case's own. They are ωa/2πc, or in GHz if either ends in GHz, as in: 201 4.0 4.6GHz.
#
#   sbatch jobscripts/device.sbatch CASE.toml DIR COUNT LOW HIGH [OPTION]...
#
# The ranks share out the frequencies, and share one where there are ranks to spare or it is too
# large for one. Finished frequencies are saved. Five minutes before the time limit SLURM signals
# this script, gyrowave finishes the frequencies in hand and stops, and the job requeues itself for
# the rest.
#
# OPTIONs go to `gyrowave run`. GYROWAVE names the program, by default
# build/gyrowave or else the one on the PATH. GYROWAVE_LAUNCHER names what starts it: mpirun, or for
# example "srun --mpi=pmix".
#SBATCH --job-name=gyrowave-device
#SBATCH --ntasks=16
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -lt 5 ]; then
  echo "usage: sbatch device.sbatch CASE.toml DIR COUNT LOW HIGH [OPTION]..." >&2
  exit 2
fi
program=${GYROWAVE:-$(command -v build/gyrowave || command -v gyrowave || true)}
: "${program:?gyrowave is neither in build/ nor on the PATH; name it in GYROWAVE}"
read -ra launcher <<<"${GYROWAVE_LAUNCHER:-mpirun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
echo "job $SLURM_JOB_ID, part $((${SLURM_RESTART_COUNT:-0} + 1)): $(date)"

low=${4%[Gg][Hh][Zz]} high=${5%[Gg][Hh][Zz]} window=window
[ "$low $high" = "$4 $5" ] || window=window_ghz

# SLURM runs a copy of this script from its spool, so it cannot share what follows with long.sbatch.

# Some launchers do not pass the signal on, so gyrowave is also told how much time the job has.
seconds_left() {
  if [ -n "${SLURM_JOB_END_TIME:-}" ]; then
    echo $((SLURM_JOB_END_TIME - $(date +%s)))
  else # squeue prints [[days-]hours:]minutes:seconds, or a word if there is no limit
    squeue --noheader --jobs="$SLURM_JOB_ID" --format=%L | awk -F '[-:]' 'NR == 1 && NF > 1 {
      split("1 60 3600 86400", unit, " "); for (i = 1; i <= NF; i++) s += $i * unit[NF + 1 - i]
      print s }'
  fi
}
walltime=()
if [[ " $*" != *" --walltime"* ]] && left=$(seconds_left) && [ "${left:-0}" -gt 1 ]; then
  walltime=(--walltime $((left > 120 ? left - 60 : left / 2)))
fi

# Bash runs a trap only between commands or during `wait`, so the launcher is in the background.
"${launcher[@]}" "$program" run "$1" -o "$2" ${walltime[@]+"${walltime[@]}"} \
  --set "steady.frequencies=$3" --set "steady.$window=[$low, $high]" "${@:6}" &
pid=$!
trap 'interrupted=true; echo "signalled: asking the sweep to stop"; kill -USR1 "$pid" || true' USR1

# The signal ends `wait` early, and the launcher's own status needs another.
interrupted=true
while $interrupted; do
  interrupted=false status=0
  wait "$pid" || status=$?
done

if [ "$status" = 3 ]; then
  echo "stopped with its work saved: requeueing"
  scontrol requeue "$SLURM_JOB_ID"
  exit 0
fi
exit "$status"
