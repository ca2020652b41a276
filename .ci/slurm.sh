#!/usr/bin/env bash
# Runs a command with a private one-node Slurm on loopback, and takes the cluster down when the command ends:
#
#   .ci/slurm.sh npx vitest run --config test/slurm/vitest.config.ts
#
# Needs root and Debian's slurm-wlm and munge. NARROWCAP_SLURM_PORT sets the first of its two ports.
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "$0: $*" >&2
  exit 1
}

(($# > 0)) || fail "name a command to run"
((EUID == 0)) || fail "slurmd must run as root"
for program in munged slurmctld slurmd sbatch; do
  command -v "$program" >/dev/null || fail "$program is missing: apt-get install --no-install-recommends slurm-wlm munge"
done
# The daemons listen on the address of the host's name, which must not be reachable from outside.
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }')
[[ $address == 127.* ]] || fail "$(hostname) resolves to '$address', which is not loopback"

home=$(mktemp -d)
daemons=()
export SLURM_CONF=$home/slurm.conf

# Succeeds as soon as the command prints $1, and fails after 30 s.
await() {
  local wanted=$1 deadline=$((SECONDS + 30))
  shift
  until [[ $("$@" 2>/dev/null) == "$wanted" ]]; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

# Daemons stay in the foreground as this script's children, so only our own processes are ever signalled.
launch() {
  "$@" >"$home/$1.out" 2>&1 &
  daemons=("$!" "${daemons[@]}")
}

finish() {
  if [[ ${ready:-} ]]; then
    # A running job would outlive its daemon.
    scancel --user=root || true
    await '' squeue --noheader || true
  else
    tail -n 20 "$home"/*.out >&2 || true
  fi
  for pid in "${daemons[@]}"; do
    kill "$pid" 2>/dev/null && wait "$pid" || true
  done
  rm -rf "$home"
}
trap finish EXIT

port=${NARROWCAP_SLURM_PORT:-26817}
node=$(hostname -s)
chmod 755 "$home" # munged refuses a socket that not everyone can reach
mkdir "$home/controller" "$home/node"
printf '%s\n' >"$SLURM_CONF" \
  ClusterName=narrowcap SlurmUser=root \
  "SlurmctldHost=$node(127.0.0.1)" "SlurmctldPort=$port" "SlurmdPort=$((port + 1))" \
  CommunicationParameters=NoInAddrAny,NoCtldInAddrAny "AuthInfo=socket=$home/munge" \
  "StateSaveLocation=$home/controller" "SlurmctldPidFile=$home/controller.pid" \
  "SlurmdSpoolDir=$home/node" "SlurmdPidFile=$home/node.pid" \
  ProctrackType=proctrack/linuxproc MailProg=/bin/true SlurmdParameters=config_overrides \
  SelectType=select/cons_tres SelectTypeParameters=CR_CPU SchedulerParameters=sched_interval=1,batch_sched_delay=0 \
  "NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000" "PartitionName=test Nodes=$node Default=YES"

(umask 077 && head -c 128 /dev/urandom >"$home/key")
launch munged --foreground --socket="$home/munge" --key-file="$home/key" --pid-file="$home/munge.pid" --seed-file="$home/seed"
await socket stat --format=%F "$home/munge" || fail "munged did not start"
launch slurmctld -D
launch slurmd -D
await idle sinfo --noheader --format=%T || fail "the node did not come up"
ready=yes

"$@"
