# An abatement curve in place of the energy model. In this folder: ddplink run --config config.yaml
link:
  energy_command: [ddplink-python, energy.py]
