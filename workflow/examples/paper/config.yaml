# The inputs of Yang et al. (2021), as far as the paper gives them. See docs/paper.md.
run:
  data: data
  scenarios: [REF, DDP]
  macro: []
energy:
  history: false
economy:
  government: propensity
