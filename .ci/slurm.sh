#!/usr/bin/env bash
# Two one-node Slurm clusters and their accounting database, from Debian's packages and on loopback only, for the
# cluster tests. Run it as root.
#   slurm.sh start   installs what is missing and starts the daemons
#   slurm.sh conf    prints the value for SLURM_CONF
#   slurm.sh stop    cancels its jobs and stops the daemons
# It keeps its own configuration, ports, database and munge key, so a Slurm that is already on the machine is left alone.
set -euo pipefail

home=${FLAREFIT_SLURM_HOME:-/var/tmp/flarefit-slurm}
PATH=$PATH:/usr/sbin
# A cluster's controller listens on its port here, and its node on the next.
declare -A port=([flarefit]=16817 [annex]=16821)
accounting_port=16819

install() {
  if ! command -v slurmctld slurmd slurmdbd sbatch munged mariadbd mariadb ss | wc -l | grep -qx 8; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
      slurmctld slurmd slurmdbd slurm-client munge mariadb-server-core mariadb-client-core iproute2 >/dev/null
  fi
}

# on CLUSTER COMMAND...
on() {
  SLURM_CONF=$home/$1/slurm.conf "${@:2}"
}

configure() {
  local cluster=$1 folder=$home/$1 host
  host=$(hostname -s)
  mkdir -p "$folder/state" "$folder/spool"
  cat >"$folder/slurm.conf" <<CONF
ClusterName=$cluster
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=${port[$cluster]}
SlurmdPort=$((port[$cluster] + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
# A requeued job waits for cred_expire, two minutes by default.
AuthInfo=socket=$home/munge.socket,cred_expire=5
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=$accounting_port
AccountingStoragePass=$home/munge.socket
AccountingStorageEnforce=limits,qos
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$home/$cluster-slurmctld.log
SlurmdLogFile=$home/$cluster-slurmd.log
MailProg=/bin/true
MpiDefault=none
# Containers rarely allow cgroups.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
CONF
  if [[ $cluster == flarefit ]]; then
    cat <<CONF
# Small, so that the tests meet the limit.
MaxArraySize=4
# A job that asks for no memory gets less than Node needs, and one that takes more than it has is killed.
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=40
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill
NodeName=$host NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=short Nodes=ALL MaxTime=30 State=UP
PartitionName=login-only Nodes=ALL AllocNodes=127.0.0.2 State=UP
CONF
  else
    cat <<CONF
MaxArraySize=3
# As at sites that do not share out memory: the node declares none, so any request for it is refused.
SelectTypeParameters=CR_CPU
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
CONF
  fi >>"$folder/slurm.conf"
  printf 'PartitionName=%s Nodes=ALL %s\n' main 'Default=YES State=UP' closed State=DOWN >>"$folder/slurm.conf"
}

# Waits for a command to succeed, or gives up and shows the logs.
await() {
  local deadline=$((SECONDS + 60))
  while ((SECONDS < deadline)); do
    if "$@" &>/dev/null; then return; fi
    sleep 0.2
  done
  tail -n 20 "$home"/*.log >&2
  echo "never succeeded: $*" >&2
  exit 1
}

start_munge() {
  munged --origin "$2" --key-file "$home/munge.key" --socket "$1/munge.socket" --pid-file "$1/munged.pid" \
    --log-file "$1/munged.log" --seed-file "$1/munged.seed"
}

start_accounting() {
  # The database has no port, and only root can reach its socket.
  mkdir -m 700 "$home/database"
  export MYSQL_UNIX_PORT=$home/database/socket
  local options=(--no-defaults --user=root --datadir="$home/database" --innodb-log-file-size=16M
    --innodb-flush-log-at-trx-commit=0 --innodb-file-per-table=0)
  mariadb-install-db "${options[@]}" --skip-test-db --skip-name-resolve &>"$home/mariadb-install.log"
  setsid mariadbd "${options[@]}" --skip-networking --socket="$MYSQL_UNIX_PORT" --pid-file="$home/mariadbd.pid" \
    </dev/null &>"$home/mariadbd.log" &
  await mariadb --no-defaults --socket="$MYSQL_UNIX_PORT" --execute 'select 1'
  (umask 077 && cat >"$home/flarefit/slurmdbd.conf") <<CONF
DbdHost=localhost
DbdPort=$accounting_port
CommunicationParameters=NoInAddrAny
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StorageType=accounting_storage/mysql
StorageHost=localhost
StorageUser=root
PidFile=$home/slurmdbd.pid
LogFile=$home/slurmdbd.log
CONF
  on flarefit slurmdbd
  await listening $accounting_port
  account add cluster "${!port[@]}"
  account add account agn,four-jobs,one-job
  account add qos two-jobs MaxSubmitJobsPerUser=2
  account add user root account=agn qos=normal,two-jobs
  account add user root account=four-jobs MaxSubmitJobs=4
  account add user root account=one-job MaxSubmitJobs=1
}

account() {
  on flarefit sacctmgr --immediate --quiet "$@" >/dev/null
}

listening() {
  [[ -n $(ss -Hltn "sport = :$1") ]]
}

idle() {
  [[ $(on "$1" sinfo --noheader --partition main --format %t) == idle ]]
}

start() {
  install
  # The daemons bind to whatever the host's name resolves to.
  if getent ahostsv4 "$(hostname)" | grep -qv '^127\.'; then
    echo "$(hostname) does not resolve to loopback; refusing to start Slurm on a public address" >&2
    exit 1
  fi
  stop
  mkdir -p "$home"
  touch "$home/made-by-flarefit"
  trap stop EXIT
  for cluster in "${!port[@]}"; do configure "$cluster"; done
  mungekey --create --keyfile "$home/munge.key"
  start_munge "$home" 127.0.0.1
  # Slurm knows a host by the address in its munge credentials, so a second munged makes a login node.
  mkdir "$home/login"
  start_munge "$home/login" 127.0.0.2
  sed "s|$home/munge.socket|$home/login/munge.socket|" "$home/flarefit/slurm.conf" >"$home/login/slurm.conf"
  start_accounting
  for cluster in "${!port[@]}"; do on "$cluster" slurmctld && on "$cluster" slurmd; done
  for cluster in "${!port[@]}"; do await idle "$cluster"; done
  if ss -Hltn '( sport >= :16817 and sport <= :16822 )' | awk '{ print $4 }' | grep -qv '^127\.'; then
    echo 'Slurm is listening beyond loopback' >&2
    exit 1
  fi
  trap - EXIT
  echo "$(on flarefit sinfo --version) is up"
}

stop() {
  [[ -f $home/made-by-flarefit ]] || return 0
  for cluster in "${!port[@]}"; do
    running "$cluster/slurmctld" || continue
    on "$cluster" scancel --user root || true
    for _ in $(seq 50); do [[ -n $(on "$cluster" squeue --noheader) ]] && sleep 0.2 || break; done
  done
  end {flarefit,annex}/{slurmd,slurmctld}
  end slurmdbd
  end mariadbd munged login/munged
  rm -r "$home"
}

end() {
  local daemon
  for daemon; do
    if running "$daemon"; then kill "$(cat "$home/$daemon.pid")"; fi
  done
  for daemon; do
    for _ in $(seq 100); do running "$daemon" && sleep 0.1 || break; done
  done
}

# A pid file can outlive its daemon, and the number can pass to another program.
running() {
  [[ $(cat "/proc/$(cat "$home/$1.pid" 2>/dev/null)/comm" 2>/dev/null) == "${1#*/}" ]]
}

case ${1:-} in
  start | stop) "$1" ;;
  conf) echo "$home/flarefit/slurm.conf" ;;
  *) echo 'usage: slurm.sh start|conf|stop' >&2 && exit 2 ;;
esac
