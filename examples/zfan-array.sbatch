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

exec zfan --shard "$SLURM_ARRAY_TASK_ID/$shards" --report 'reports/{shard}.ndjson' --resume \
  --threads "$SLURM_CPUS_PER_TASK" --progress "$@"
