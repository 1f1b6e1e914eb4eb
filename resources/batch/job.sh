#!/bin/bash
#SBATCH --ntasks=1
# One task of an array: simulates the point on its line of the list in $1.
set -euo pipefail
point=$(sed -n "$((SLURM_ARRAY_TASK_ID + 1))p" "$1")
exec "${COREWRIGHT_NODE:-node}" simulator/runner.js "$point"
