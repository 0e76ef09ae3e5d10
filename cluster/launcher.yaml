# Ray's cluster launcher, for machines that you reach by SSH. Fill in the addresses, the user and the key,
# build the wheel (`pip wheel --no-deps -w dist .`), and from the top of the checkout:
#
#   ray up cluster/launcher.yaml
#   ray rsync-up cluster/launcher.yaml points.csv points.csv
#   ray exec cluster/launcher.yaml '~/distbb-venv/bin/distbb solve points.csv -k 5 --address auto'
#   ray down cluster/launcher.yaml
#
# After a new wheel is built, `ray up` installs it and restarts Ray.
cluster_name: distbb
auth_mode: token # `ray up` makes the token and copies it to the nodes

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: ubuntu
  # `ray up` copies this key to the head, which needs it to reach the workers. Make one for this cluster alone.
  ssh_private_key: ~/.ssh/distbb-cluster

file_mounts:
  ~/distbb-dist: ./dist

setup_commands:
  - test -d ~/distbb-venv || python3 -m venv ~/distbb-venv
  # Every node needs the same Ray, also one that is set up months later.
  # Old wheels stay in the folder, and pip skips a version that it has: so the newest is forced in.
  - >-
    wheel=$(ls -t ~/distbb-dist/distbb-*.whl | head -n 1) &&
    ~/distbb-venv/bin/pip install "$wheel" "ray[default]==2.61.0" &&
    ~/distbb-venv/bin/pip install --force-reinstall --no-deps "$wheel"
  - ~/distbb-venv/bin/distbb compile
  - grep -q distbb-venv ~/.bashrc || echo 'export PATH=~/distbb-venv/bin:$PATH' >>~/.bashrc

# Ray would run its workers at nice 15, where they starve on a busy machine.
head_start_ray_commands:
  - ray stop
  - >-
    RAY_worker_niceness=0 ray start --head --port=6379 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml

worker_start_ray_commands:
  - ray stop
  - RAY_worker_niceness=0 ray start --address=$RAY_HEAD_IP:6379
