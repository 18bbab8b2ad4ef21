# A model file of your own, fed by every linked scenario. See docs/reference/mod-files.md.
# From any folder: ddplink run --config THIS_FILE
models:
  abatement:
    file: abatement.mod
    first_year: 2026
    paths:
      tax: {path: carbon_price, form: difference}
      y: {path: gdp, scale: 1000}
