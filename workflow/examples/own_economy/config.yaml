# A one-good economy in place of the CGE. In this folder: ddplink run --config config.yaml
link:
  economy_command: [ddplink-python, economy.py]
