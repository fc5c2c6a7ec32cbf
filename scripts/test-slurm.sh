#!/bin/bash
# Runs examples/zfan-array.sbatch on a real single-node Slurm, requeues a task in the middle of a file, and checks
# that the outputs equal a single run's and that an array with gaps is refused.
# It needs root on Debian and installs Slurm, so use a disposable machine.
# The daemons live in namespaces of their own, with no route out, and end with the test.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [ "${1:-}" != inside ]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends slurmctld slurmd slurm-client munge iproute2 jq > /dev/null
  exec unshare --net --pid --fork --kill-child --mount-proc "$0" inside
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
mkdir bin state spool
for name in zjcat zjgrep zfan; do ln -s "$root/bin/$name.js" "bin/$name"; done
export PATH=$work/bin:$PATH SLURM_CONF=$work/slurm.conf

wait_for() {
  for _ in $(seq 1200); do
    if eval "$1"; then return; fi
    sleep 0.1
  done
  tail -n 20 ./*.log ./*.out >&2
  echo "never happened: $1" >&2
  exit 1
}

# Slurm looks names up only where some interface other than the loopback has an address.
ip link set lo up
ip link add veth0 type veth peer name veth1
ip address add 192.0.2.1/24 dev veth0
ip link set veth0 up
ip link set veth1 up

cat > slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=node NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=node Default=YES State=UP
CONF
mungekey --create --keyfile munge.key
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld
slurmd -N node
wait_for '[ "$(sinfo -h -o %T 2> /dev/null)" = idle ]'

node "$root/scripts/make-sample.mjs" sample
# The largest input goes to task 1, and at this level it takes long enough to be interrupted.
zjcat --zstd sample/dumps/* sample/logs/* sample/games/* > sample/all.zst
job=(-r sample --pattern '[0-5]' --zstd --compression-level 19)
id=$(sbatch --parsable --array=1-3 "$root/examples/zfan-array.sbatch" "${job[@]}" --output sharded)
wait_for "grep -qs elapsed slurm-${id}_1.out"
scontrol requeue "${id}_1"
wait_for '[ -z "$(squeue -h)" ]'
grep -q REQUEUE "slurm-${id}_1.out"

id=$(sbatch --parsable --array=1-3:2 "$root/examples/zfan-array.sbatch" "${job[@]}" --output gaps)
wait_for '[ -z "$(squeue -h)" ]'
grep -q 'the array is not 1-3' "slurm-${id}_3.out"
[ ! -e gaps ]

zfan -q "${job[@]}" --output single
diff <(cd single && find . -type f | sort) <(cd sharded && find . -type f | sort)
for file in $(cd single && find . -type f); do cmp <(zjcat "single/$file") <(zjcat "sharded/$file"); done
diff <(find sample -name '*.zst' | sort) <(jq -r 'select(.status == "written") | .input' reports/*.ndjson | sort)
echo "Slurm: $(find sharded -type f | wc -l) outputs from 3 tasks, one of them requeued, equal a single run's"
