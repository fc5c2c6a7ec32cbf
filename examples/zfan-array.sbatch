#!/bin/bash
# One share of a zfan run per array task. The arguments go to zfan:
#   sbatch --array=1-16 zfan-array.sbatch dumps/ --where subreddit=science --zstd --output out/
#SBATCH --job-name=zfan
#SBATCH --array=1-4
#SBATCH --cpus-per-task=2
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

# To run only some tasks again, as with --array=3,7, set SHARDS to the size of the whole array.
shards=${SHARDS:-$SLURM_ARRAY_TASK_MAX}
if [ -z "${SHARDS:-}" ] && [ "$SLURM_ARRAY_TASK_MIN-$SLURM_ARRAY_TASK_COUNT" != "1-$shards" ]; then
  echo "zfan-array.sbatch: the array is not 1-$shards, so inputs could be left undone; use --array=1-N, or set SHARDS=N to run only some of N tasks" >&2
  exit 2
fi

exec zfan --shard "$SLURM_ARRAY_TASK_ID/$shards" --report 'reports/{shard}.ndjson' --resume \
  --threads "$SLURM_CPUS_PER_TASK" --progress "$@"
