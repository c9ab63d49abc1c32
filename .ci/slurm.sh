#!/usr/bin/env bash
# A one-node Slurm from Debian's packages, on loopback only, for the cluster tests. Run it as root.
#   slurm.sh start   installs what is missing and starts the daemons
#   slurm.sh conf    prints the value for SLURM_CONF
#   slurm.sh stop    cancels its jobs and stops the daemons
# It keeps its own configuration, ports and munge key, so a Slurm that is already on the machine is left alone.
set -euo pipefail

home=${FLAREFIT_SLURM_HOME:-/var/tmp/flarefit-slurm}
export SLURM_CONF=$home/slurm.conf
PATH=$PATH:/usr/sbin

install() {
  if ! command -v slurmctld slurmd sbatch munged ss | wc -l | grep -qx 5; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
      slurmctld slurmd slurm-client munge iproute2 >/dev/null
  fi
}

configure() {
  local host
  host=$(hostname -s)
  cat >"$SLURM_CONF" <<CONF
ClusterName=flarefit
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
# A requeued job waits for cred_expire, two minutes by default.
AuthInfo=socket=$home/munge.socket,cred_expire=5
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmctldLogFile=$home/slurmctld.log
SlurmdLogFile=$home/slurmd.log
MailProg=/bin/true
MpiDefault=none
# Containers rarely allow cgroups.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
# Small, so that the tests meet the limit.
MaxArraySize=4
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=short Nodes=ALL MaxTime=30 State=UP
PartitionName=closed Nodes=ALL State=DOWN
CONF
}

start() {
  install
  # The daemons bind to whatever the host's name resolves to.
  if getent ahostsv4 "$(hostname)" | grep -qv '^127\.'; then
    echo "$(hostname) does not resolve to loopback; refusing to start Slurm on a public address" >&2
    exit 1
  fi
  stop
  mkdir -p "$home/state" "$home/spool"
  touch "$home/made-by-flarefit"
  configure
  mungekey --create --keyfile "$home/munge.key"
  munged --key-file "$home/munge.key" --socket "$home/munge.socket" --pid-file "$home/munged.pid" \
    --log-file "$home/munged.log" --seed-file "$home/munged.seed"
  slurmctld
  slurmd
  for _ in $(seq 60); do
    if [[ $(sinfo --noheader --partition main --format %t 2>/dev/null) == idle ]]; then
      if ss -Hltn '( sport = :16817 or sport = :16818 )' | awk '{ print $4 }' | grep -qv '^127\.'; then
        echo 'Slurm is listening beyond loopback' >&2
        stop
        exit 1
      fi
      echo "$(sinfo --version) is up"
      return
    fi
    sleep 0.5
  done
  tail -n 20 "$home"/*.log >&2
  stop
  exit 1
}

stop() {
  [[ -f $home/made-by-flarefit ]] || return 0
  if running slurmctld; then
    scancel --user root || true
    for _ in $(seq 50); do [[ -n $(squeue --noheader) ]] && sleep 0.2 || break; done
  fi
  for daemon in slurmd slurmctld munged; do
    if running $daemon; then kill "$(cat "$home/$daemon.pid")"; fi
    for _ in $(seq 50); do running $daemon && sleep 0.2 || break; done
  done
  rm -r "$home"
}

# A pid file can outlive its daemon, and the number can pass to another program.
running() {
  [[ $(cat "/proc/$(cat "$home/$1.pid" 2>/dev/null)/comm" 2>/dev/null) == "$1" ]]
}

case ${1:-} in
  start | stop) "$1" ;;
  conf) echo "$SLURM_CONF" ;;
  *) echo 'usage: slurm.sh start|conf|stop' >&2 && exit 2 ;;
esac
