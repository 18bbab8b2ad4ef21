run: {scenarios: [REF, MINE], alone: false, macro: [sfc], data: data, out: results}
energy: {history: true, foresight: 20}
economy: {government: propensity}
link: {tolerance: 1%, max_rounds: 12, method: plain, start: cold}
health: {vsl: 5e6, draws: 200, seed: 3}
sfc: {horizon: 2030, matrix_year: 2025}
report: {compare: results/iamc.csv}
overrides:
  dearer wind:
    table: energy/parameters
    where: {technology: wind_onshore, parameter: investment_cost, year: [2040, 2050]}
    times: 1.1
    source: our own choice
