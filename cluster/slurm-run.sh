# The last line of a Slurm job that has --signal=B:USR1@SECONDS:      source slurm-run.sh distbb ARGUMENT...
#
# When that signal says that the time is nearly up, distbb is stopped and saves its work. The job then goes back
# into the queue, unless it has been restarted $DISTBB_REQUEUES times (0 by default).
set +e

"$@" &
command=$!
is_late=false
trap 'is_late=true; kill -TERM "$command" 2>/dev/null' USR1
trap 'is_late=false; kill -TERM "$command" 2>/dev/null' TERM

# A signal ends a wait, and only the last one gives the command's own status.
while kill -0 "$command" 2>/dev/null; do wait "$command"; done
wait "$command"
status=$?

if $is_late && ((status == 128 + 15 && ${SLURM_RESTART_COUNT:-0} < ${DISTBB_REQUEUES:-0})); then
  # The plain number of an array's last job would name the whole array.
  job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
  scontrol requeue "${job:-$SLURM_JOB_ID}"
fi
exit "$status"
