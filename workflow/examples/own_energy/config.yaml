# An abatement curve in place of the energy model. See docs/how-to/own-model.md.
# From any folder: ddplink run --config THIS_FILE
link:
  energy_command: [ddplink-python, energy.py]
