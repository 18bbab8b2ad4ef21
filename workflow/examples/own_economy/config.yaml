# A one-good economy in place of the CGE. See docs/how-to/own-model.md.
# From any folder: ddplink run --config THIS_FILE
link:
  economy_command: [ddplink-python, economy.py]
