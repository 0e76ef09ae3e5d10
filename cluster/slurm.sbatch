#!/usr/bin/env bash
# One solve on a Ray cluster that lasts as long as the job. From the top of the checkout:
#
#   sbatch --nodes=4 cluster/slurm.sbatch points.csv -k 5 --checkpoint points.checkpoint
#
# Two minutes before the job's time is up, distbb saves its checkpoint. Submit it again to go on.
#SBATCH --job-name=distbb
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=24:00:00
#SBATCH --signal=B:TERM@120
#SBATCH --no-kill
set -euo pipefail

node_script=$SLURM_SUBMIT_DIR/cluster/ray-node.sh
port=6379
head=$SLURMD_NODENAME
address=$head:$port
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN

# On every node, as their processors may differ. Where that fails, the node's workers compile for themselves.
srun --cpu-bind=none distbb compile || true

# One core of the head is left to the coordinator.
"$node_script" head --port="$port" --num-cpus="$((SLURM_CPUS_ON_NODE - 1))" &
head_process=$!
until ray health-check --address="$address" &>/dev/null; do
  kill -0 "$head_process"
  sleep 1
done

# A step for each node, so that one that fails takes no other with it. Each gets work once it has joined.
for node in $(scontrol show hostnames "$SLURM_JOB_NODELIST"); do
  if [[ $node != "$head" ]]; then
    srun --nodes=1 --ntasks=1 --nodelist="$node" --cpu-bind=none "$node_script" join "$address" &
  fi
done

exec distbb solve "$@" --address "$address"
