# The inputs of Yang et al. (2021), as far as the paper gives them. See docs/paper.md.
# Run it with --data set to the folder `data` beside this file, as `make paper` does.
# Without that, the scenarios and paths are the shipped ones and not the paper's.
run:
  scenarios: [REF, DDP]
  macro: []
energy:
  history: false
economy:
  government: propensity
