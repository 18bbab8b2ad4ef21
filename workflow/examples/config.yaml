# A run of ddplink. Every value here is the default, apart from run.data; remove a # to change one.
# Files and folders are relative to this file. docs/running.md describes every key.
run:
  # Tables and scenarios that replace the shipped ones, file by file. Delete those that you leave
  # as they are, and they will follow ddplink's releases.
  data: data
  out: results
  scenarios: [REF, DDP]
  alone: true
  macro: [dsge, sfc]

link:
  tolerance: 0.10
  max_rounds: 20

energy:
  history: true

health:
  # vsl: 5e6  # yuan in the base year; by default the figure in health/parameters

# Single rows, changed for every scenario. docs/swapping.md says more.
overrides:
  # cheaper solar:
  #   table: energy/parameters
  #   where: {technology: solar_ground, parameter: investment_cost, year: [2040, 2050, 2060]}
  #   times: 0.8
