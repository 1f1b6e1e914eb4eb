#!/bin/bash
# Submits every point that has no result yet. Options go to sbatch: ./submit.sh -p short -t 30
set -euo pipefail
cd "$(dirname "$0")"

limit=${COREWRIGHT_MAX_ARRAY_SIZE:-$(scontrol show config | awk '$1 == "MaxArraySize" { print $3 }')}
if ! [[ $limit =~ ^[1-9][0-9]*$ ]]; then
  echo "This cluster gives no MaxArraySize above 0, so it runs no job arrays." >&2
  exit 1
fi

mkdir -p lists logs
list=$(mktemp -d lists/XXXXXX)
shopt -s nullglob
for point in points/*.json; do
  name=${point#points/}
  [[ -e results/$name ]] || echo "${name%.json}"
done | split -l "$limit" -a 4 - "$list/"

arrays=("$list"/*)
if ((${#arrays[@]} == 0)); then
  rmdir "$list"
  echo "Every point has a result."
  exit 0
fi
for array in "${arrays[@]}"; do
  count=$(wc -l <"$array")
  echo "Submitting $count points."
  sbatch --job-name=corewright --output=logs/%A_%a.txt --array="0-$((count - 1))" "$@" job.sh "$array"
done
