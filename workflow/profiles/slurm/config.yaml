# Snakemake on a SLURM cluster. docs/how-to/clusters.md says how to use and adapt it.
executor: slurm
jobs: 50
local-cores: 1
latency-wait: 60
# Jobs take seconds, so the first look at their status should not wait the usual 40.
slurm-init-seconds-before-status-checks: 10
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
