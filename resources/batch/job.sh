#!/bin/bash
#SBATCH --ntasks=1
# One task of an array: simulates the point on its line of the list in $1. With $2, it logs to that folder.
set -euo pipefail
if (($# > 1)); then exec >"$2/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.txt" 2>&1; fi
point=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" "$1" | tr -d '\r')
exec "${COREWRIGHT_NODE:-node}" simulator/runner.js "$point"
