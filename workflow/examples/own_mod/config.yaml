# A model file of your own, fed by every linked scenario. See docs/mod-files.md.
# Run it from this folder: ddplink run --config config.yaml
models:
  abatement:
    file: abatement.mod
    first_year: 2026
    paths:
      tax: {path: carbon_price, form: difference}
      y: {path: gdp, scale: 1000}
