#!/usr/bin/env bash
# Runs a script beside a private Slurm of one node and one core. Call it under `unshare -n -u`, from an empty folder.
set -euo pipefail
cluster=$PWD/cluster
mkdir -p "$cluster"/{state,spool}
hostname localhost
ip link set lo up

# Slurm resolves names only where there is an address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=1 State=UNKNOWN
PartitionName=main Nodes=localhost Default=YES State=UP
CONF

daemons=()
stop() {
  timeout 5 scancel --partition=main || true
  kill "${daemons[@]}"
  wait
}
trap stop EXIT

# Waits up to 40 seconds for a command to succeed.
await() {
  local deadline=$((SECONDS + 40))
  until "$@"; do
    ((SECONDS < deadline)) || { echo "Gave up waiting for: $*" >&2; tail -n 20 "$cluster"/*.log >&2; return 1; }
    sleep 0.05
  done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

(umask 077 && head -c 128 /dev/urandom >"$cluster/munge.key")
munged --foreground --force --socket="$cluster/munge.socket" --key-file="$cluster/munge.key" --pid-file="$cluster/munge.pid" \
  --seed-file="$cluster/munge.seed" &>"$cluster/munge.log" &
daemons+=($!)
await test -S "$cluster/munge.socket"
slurmctld -D -c &>"$cluster/slurmctld.log" &
daemons+=($!)
slurmd -D -N localhost &>"$cluster/slurmd.log" &
daemons+=($!)
await node_is_idle

# shellcheck source=/dev/null
source "$@"
