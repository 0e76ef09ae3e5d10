#!/usr/bin/env bash
# One solve on a Ray cluster that lasts as long as the job. From the top of the checkout:
#
#   sbatch --nodes=4 cluster/slurm.sbatch points.csv -k 5 --checkpoint points.checkpoint
#
# Two minutes before the job's time is up, distbb saves its checkpoint. Submit it again to go on, or set
# DISTBB_REQUEUES=5 when you submit it, and it goes back into the queue up to five times.
#SBATCH --job-name=distbb
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --no-kill
set -euo pipefail

scripts=$SLURM_SUBMIT_DIR/cluster
port=6379
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN
# Ray ends with the job, and need not wait half a minute for its work to move elsewhere.
export RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S=0

if ((${DISTBB_REQUEUES:-0})) && ! [[ " $* " =~ \ --checkpoint[\ =] ]]; then
  echo "slurm.sbatch: DISTBB_REQUEUES needs --checkpoint, or each job would start from nothing" >&2
  exit 2
fi

# A node's address on the network that Slurm uses. Empty if that is loopback here, and then Ray chooses.
address_of() {
  local name
  name=$(scontrol show node "$1" | grep -oP 'NodeAddr=\K\S+')
  getent ahostsv4 "$name" | awk '$1 !~ /^127\./ && !found++ { print $1 }' || true
}

# scancel and pre-emption send SIGTERM to every process, but the head has to live until distbb has saved.
deaf_to_sigterm() {
  exec python3 -c 'import os, signal, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
signal.signal(signal.SIGINT, signal.SIG_DFL)
os.execv(sys.argv[1], sys.argv[1:])' "$@"
}

cpus_of() {
  scontrol show node "$1" | grep -oP 'CPUTot=\K\d+'
}

# On every node, as their processors may differ. Where that fails, the node's workers compile for themselves.
srun --cpu-bind=none distbb compile || true

# One core of the head is left to the coordinator.
head=$SLURMD_NODENAME
ip=$(address_of "$head")
address=${ip:-$head}:$port
deaf_to_sigterm "$scripts/ray-node.sh" head --port="$port" ${ip:+"--node-ip-address=$ip"} \
  --num-cpus="$((SLURM_CPUS_ON_NODE - 1))" &
head_process=$!
trap 'kill -INT "$head_process" 2>/dev/null; kill $(jobs -p) 2>/dev/null; wait' EXIT
until ray health-check --address="$address" &>/dev/null; do
  kill -0 "$head_process"
  sleep 1
done

# A step for each node, so that one that fails takes no other with it. Each gets work once it has joined.
for node in $(scontrol show hostnames "$SLURM_JOB_NODELIST"); do
  if [[ $node != "$head" ]]; then
    ip=$(address_of "$node")
    srun --nodes=1 --ntasks=1 --nodelist="$node" --cpu-bind=none \
      "$scripts/ray-node.sh" join "$address" ${ip:+"--node-ip-address=$ip"} --num-cpus="$(cpus_of "$node")" &
  fi
done

source "$scripts/slurm-run.sh" distbb solve "$@" --address "$address"
