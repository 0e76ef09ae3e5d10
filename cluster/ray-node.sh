#!/usr/bin/env bash
# Runs one node of a Ray cluster, with token authentication, until it is interrupted.
#
#   ray-node.sh head [OPTION...]              listens on port 6379, or on that of --port
#   ray-node.sh join HOST:PORT [OPTION...]
#
# The options go to `ray start`. The token is $RAY_AUTH_TOKEN, or else the file $RAY_AUTH_TOKEN_PATH
# (~/.ray/auth_token), which the head makes if it is missing. Every node needs the same token.
set -euo pipefail

fail() {
  echo "ray-node.sh: $1" >&2
  exit 2
}

case "${1:-}" in
  head) role=(--head --include-dashboard=false) && shift ;;
  join) [[ ${2:-} == *:* ]] || fail "join needs the HOST:PORT of the head"
    role=("--address=$2") && shift 2 ;;
  *) fail "usage: ray-node.sh head [OPTION...] | join HOST:PORT [OPTION...]" ;;
esac

export RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0
# Ray would run its workers at nice 15, where they starve on a busy machine.
export RAY_worker_niceness=${RAY_worker_niceness:-0}
if [[ -z ${RAY_AUTH_TOKEN:-} ]]; then
  export RAY_AUTH_TOKEN_PATH=${RAY_AUTH_TOKEN_PATH:-$HOME/.ray/auth_token}
  if [[ ! -s $RAY_AUTH_TOKEN_PATH ]]; then
    [[ ${role[0]} == --head ]] || fail "no token: copy the head's to $RAY_AUTH_TOKEN_PATH"
    mkdir -p "$(dirname "$RAY_AUTH_TOKEN_PATH")"
    (umask 077 && od -An -N32 -tx1 /dev/urandom | tr -d ' \n' >"$RAY_AUTH_TOKEN_PATH")
    echo "Made a token. Copy $RAY_AUTH_TOKEN_PATH to the other nodes." >&2
  fi
fi

# Unless it finds this file in its home, Ray asks metadata addresses which cloud it is on. So it gets
# a home of its own, and distbb's workers go back to the real one.
ray_home=$HOME/.ray/distbb-home
mkdir -p "$ray_home"
echo '{}' >"$ray_home/ray_bootstrap_config.yaml"
export DISTBB_CALLERS_HOME=$HOME PYTHONUSERBASE=${PYTHONUSERBASE:-$HOME/.local}
HOME=$ray_home exec ray start --block "${role[@]}" "$@"
