#!/usr/bin/env bash
# A campaign as an array of jobs that fill one folder, which all of them must see. From the top of the checkout:
#
#   sbatch --array=1-8 cluster/campaign.sbatch study.toml --output results
#
# The arguments are those of `distbb campaign run`. With --cpus-per-task=N, each job does N runs at a time.
# Two minutes before a job's time is up, it saves its runs. Submit the array again to go on, or set
# DISTBB_REQUEUES=5 when you submit it, and each job goes back into the queue up to five times.
#SBATCH --job-name=distbb-campaign
#SBATCH --array=1-8
#SBATCH --nodes=1
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if ((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != SLURM_ARRAY_TASK_COUNT)); then
  echo "campaign.sbatch: --array must be one range with no step, such as 1-8" >&2
  exit 2
fi
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$SLURM_ARRAY_TASK_COUNT

source "$SLURM_SUBMIT_DIR/cluster/slurm-run.sh" \
  distbb campaign run --workers "$SLURM_CPUS_PER_TASK" "$@" --shard "$shard"
