#!/usr/bin/env bash
# A job array over disorder seeds, or over any key. Task N writes DIR/N.
#
#   sbatch --array=1-20 jobscripts/array.sbatch CASE.toml DIR [OPTION]...
#   sbatch --array=1-3 jobscripts/array.sbatch CASE.toml DIR KEY [VALUE]... [OPTION]...
#
# Task N sets KEY, by default evolve.disorder.seed, to the Nth VALUE, or to N if there are none.
# The tasks share the bands, model and strip that a run has finished in DIR itself; a task redoes
# those that its value changes.
#
# OPTIONs start with -- and go to `gyrowave run`. GYROWAVE names the program, by default
# build/gyrowave or else the one on the PATH. GYROWAVE_LAUNCHER names what starts it: mpirun, or for
# example "srun --mpi=pmix".
#SBATCH --job-name=gyrowave-array
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
set -euo pipefail

if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=1-N array.sbatch CASE.toml DIR [KEY [VALUE]...] [OPTION]..." >&2
  exit 2
fi
program=${GYROWAVE:-$(command -v build/gyrowave || command -v gyrowave || true)}
: "${program:?gyrowave is neither in build/ nor on the PATH; name it in GYROWAVE}"
read -ra launcher <<<"${GYROWAVE_LAUNCHER:-mpirun}"
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

case_file=$1 shared=$2 task=$SLURM_ARRAY_TASK_ID
shift 2
sweep=() # the key, and then its values
while [ $# -gt 0 ] && [[ $1 != --* ]]; do
  sweep+=("$1")
  shift
done
key=${sweep[0]:-evolve.disorder.seed}
value=$task
if [ ${#sweep[@]} -gt 1 ]; then
  if [ "$task" -lt 1 ] || [ "$task" -ge ${#sweep[@]} ]; then
    echo "task $task has no value of $key: use --array=1-$((${#sweep[@]} - 1))" >&2
    exit 2
  fi
  value=${sweep[task]}
fi

# gyrowave replaces a stage's file and never writes into it, so hard links are safe.
folder=$shared/$task
mkdir -p -- "$folder"
for file in bands.h5 model.h5 strip.h5; do
  if [ -e "$shared/$file" ] && [ ! -e "$folder/$file" ]; then
    ln -- "$shared/$file" "$folder/$file" 2>/dev/null || cp -- "$shared/$file" "$folder/$file"
  fi
done
[ -e "$folder/model.h5" ] || echo "$shared has no model.h5 to share, so this task makes its own"

printf 'task %s: %s = %s\n' "$task" "$key" "$value"
exec "${launcher[@]}" "$program" run "$case_file" -o "$folder" \
  --set "$key=$value" "$@"
