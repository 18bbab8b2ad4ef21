design: latin_hypercube
members: 4
seed: 2
freeze_caps: false
configuration: {run.data: data, run.scenarios: [MINE]}
inputs:
  life: {setting: health.vsl, value: {log_uniform: [1e6, 1e7]}}
  revenue: {scenario: MINE, setting: carbon_revenue, value: [households, government]}
  rate: {table: energy/settings, where: {parameter: discount_rate}, times: {uniform: [0.8, 1.2]}}
