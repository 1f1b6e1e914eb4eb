#!/usr/bin/env -S bash
# Submits every point that has no result and is not in Slurm's queue. Options go to sbatch:
#   ./submit.sh -p short -t 30
# The next line runs the rest without carriage returns, which a copy through Windows may add.
eval "$(sed '1,/^eval /d' "$0" | tr -d '\r')"; exit #

set -euo pipefail
shopt -s nullglob
CDPATH='' cd -P -- "$(dirname -- "$0")"
mkdir -p lists logs results

# A second submit.sh waits here, where the file system has locks.
exec 9>lists/lock
flock 9 2>/dev/null || true

cluster=()
previous=
for option; do
  [[ $previous == -M || $previous == --clusters ]] && cluster=(-M "$option")
  [[ $option == -M?* || $option == --clusters=* ]] && cluster=("$option")
  previous=$option
done

largest_array() {
  scontrol ${cluster[@]+"${cluster[@]}"} show config | awk '
    $1 == "MaxArraySize" { size = $3 }
    $1 == "SchedulerParameters" && match(tolower($0), /max_array_tasks=[0-9]+/) {
      tasks = substr($0, RSTART + 16, RLENGTH - 16)
    }
    END { print ((tasks != "" && tasks + 0 < size + 0) ? tasks : size) }'
}

# Each array runs a script that is named after its list, so the queue itself tells which points it has.
queued_points() {
  local earlier=(lists/*/*.sh)
  ((${#earlier[@]} > 0)) || return 0
  unset "${!SQUEUE_@}"
  squeue ${cluster[@]+"${cluster[@]}"} --all --array --noheader --user="$(id -u)" --format='%o %t %K' |
    HERE="${PWD##*$'\n'}/" awk '
      index($0, ENVIRON["HERE"] "lists/") == 1 && $(NF - 1) != "CG" {
        list = substr($0, length(ENVIRON["HERE"]) + 1)
        sub(/\.sh .*/, "", list)
        if (!(list in count)) {
          while ((getline point <list) > 0) points[list, count[list]++] = point
          close(list)
        }
        print points[list, $NF]
      }' | tr -d '\r'
}

limit=${COREWRIGHT_MAX_ARRAY_SIZE:-$(largest_array)}
if ! [[ $limit =~ ^[1-9][0-9]*$ ]]; then
  echo "The size of a job array must be a number above 0, and here it is \"$limit\"." >&2
  echo "It comes from COREWRIGHT_MAX_ARRAY_SIZE, or the cluster's MaxArraySize and max_array_tasks." >&2
  exit 2
fi

# The queue is read before the results, so that a task which ends in between is seen in one of them.
queued=$(queued_points)
declare -A is_queued
for point in $queued; do is_queued[$point]=1; done
waiting=0
open=()
for file in points/*.json; do
  point=${file#points/}
  point=${point%.json}
  if [[ -e results/$point.json ]]; then
    continue
  elif [[ ${is_queued[$point]-} ]]; then
    waiting=$((waiting + 1))
  else
    open+=("$point")
  fi
done

((waiting == 0)) || echo "Points that are in the queue already: $waiting."
if ((${#open[@]} == 0)); then
  ((waiting > 0)) || echo "Every point has a result."
  exit 0
fi

# Slurm reads the whole path of a log as a pattern, and has no way to write a backslash in one.
output=${PWD//%/%%}/logs/%A_%a.txt
own_log=()
if [[ $PWD == *\\* ]]; then
  output=/dev/null
  own_log=(logs)
fi

list=$(mktemp -d lists/XXXXXX)
printf '%s\n' "${open[@]}" | split -l "$limit" -a 4 - "$list/"
for array in "$list"/*; do
  count=$(wc -l <"$array")
  tr -d '\r' <job.sh >"$array.sh"
  echo "Submitting $count points."
  sbatch --job-name=corewright --output="$output" --array="0-$((count - 1))" "$@" \
    "$PWD/$array.sh" "$array" ${own_log[@]+"${own_log[@]}"} 9>&-
done
