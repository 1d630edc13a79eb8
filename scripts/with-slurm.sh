#!/usr/bin/env bash
# Usage: with-slurm.sh COMMAND...
# Runs the command against a private one-node Slurm on loopback, which it starts and then stops.
# It touches neither the system's Slurm nor its munge.
set -euo pipefail
PATH=$PATH:/usr/sbin

# Slurm listens on the address of the machine's name, so that must be a loopback one.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }' || true)
if [[ $address != 127.* ]]; then
    if [[ $(hostname) == localhost || $(id -u) != 0 ]]; then
        echo "with-slurm.sh: the name $(hostname) is not on loopback: run this as root, which can take another" >&2
        exit 1
    fi
    exec unshare --uts bash -c 'hostname localhost && exec "$@"' - "$0" "$@"
fi

# munged insists that everybody can reach its socket's folder.
home=$(mktemp -d /tmp/geokrige-slurm.XXXXXX)
chmod 755 "$home"
daemons=()

stop() {
    local status=$?
    if [[ ${#daemons[@]} == 3 ]]; then
        scancel --user="$(id -un)" || true
        for _ in $(seq 50); do [[ -z $(squeue --noheader 2>/dev/null) ]] && break; sleep 0.2; done
    fi
    if [[ $status != 0 ]]; then tail -n 15 "$home"/*.log >&2 || true; fi
    if [[ ${#daemons[@]} != 0 ]]; then kill "${daemons[@]}" 2>/dev/null || true; fi
    wait
    rm -rf "$home"
}
trap stop EXIT

start() {
    "$@" >"$home/$1.log" 2>&1 &
    daemons+=($!)
}

free_port() {
    local port
    while port=$((20000 + RANDOM % 10000)) && grep -qi ":$(printf %04x "$port") " /proc/net/tcp*; do :; done
    echo "$port"
}

export SLURM_CONF=$home/slurm.conf
mkdir "$home/state" "$home/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=private
SlurmctldHost=localhost($address)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=$address CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile="$home/munge.key"
start munged --foreground --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munged.pid" --seed-file="$home/munged.seed"
for _ in $(seq 50); do [[ -S $home/munge.socket ]] && break; sleep 0.1; done
start slurmctld -D
start slurmd -D -N localhost
for _ in $(seq 100); do [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]] && ready=1 && break; sleep 0.3; done
if [[ -z ${ready:-} ]]; then
    echo "with-slurm.sh: the node did not come up" >&2
    exit 1
fi
"$@"
