/** One word for a POSIX shell, whatever it holds. */
export const shellQuote = (word: string): string =>
  /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** A job that exits with this has saved its state and wants more time (EX_TEMPFAIL of sysexits.h). */
export const CHECKPOINTED = 75;
/** Bounds the requeues of a job whose time limit is too short to get anywhere, or that is always killed. */
const MOST_RESTARTS = 100;
const MOST_RESTARTS_AFTER_KILL = 3;

/**
 * The batch script that runs `command` and appends its output to `logPrefix` + the job's id. `slurmFolder` holds
 * Slurm's commands.
 *
 * Options go on sbatch's command line, never in #SBATCH lines, which have quoting rules of their own.
 */
export function jobScript(command: string[], logPrefix: string, slurmFolder?: string): string {
  const path = slurmFolder ? `export PATH=\${PATH:+$PATH:}${shellQuote(slurmFolder)}` : '';
  return `#!/bin/bash
# Comments end at the first command, so that nothing in a path can be read as an #SBATCH option.
set -u
job=\${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}\${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
exec >>${shellQuote(logPrefix)}"$job.log" 2>&1
# The job may not have inherited the PATH, and its id means something only to the cluster that it runs on.
unset SLURM_CLUSTERS
${path}

# USR1 warns of the time limit. Node would start its debugger on it, so it gets TERM instead.
# TERM itself comes from scancel, pre-emption or the limit: what follows is then Slurm's decision.
ending= child= early=
trap 'early=yes; kill -TERM $child 2>/dev/null' USR1
trap 'ending=yes early=yes; kill -TERM $child 2>/dev/null' TERM
${command.map(shellQuote).join(' ')} &
child=$!
# A signal may have come before the child was known.
[[ -z $early ]] || kill -TERM $child 2>/dev/null
# A trapped signal makes wait return early.
while kill -0 $child 2>/dev/null; do wait $child; done
wait $child
status=$?

case $status in
  ${CHECKPOINTED}) most=${MOST_RESTARTS} ;;
  137 | 143) most=${MOST_RESTARTS_AFTER_KILL} ;;
  *) most=0 ;;
esac
if [[ -z $ending && \${SLURM_RESTART_COUNT:-0} -lt $most ]]; then
  echo "stopped with status $status; requeueing"
  # Incomplete: only if it still runs. A job that was cancelled a moment ago must stay cancelled.
  scontrol requeue Incomplete "$job"
fi
exit $status
`;
}

/**
 * sbatch's --output for the same log, where Slurm itself reports time limits and lack of memory. It expands % in
 * the whole path, and a backslash cannot be escaped: the job would fail before its script starts.
 */
export function outputPattern(logPrefix: string, array: boolean): string {
  return logPrefix.includes('\\') ? '/dev/null' : `${logPrefix.replaceAll('%', '%%')}${array ? '%A_%a' : '%j'}.log`;
}
