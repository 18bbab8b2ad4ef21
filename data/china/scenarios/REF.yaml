# Current policies, with no carbon price. What was built by 2025, and the retreat of small coal
# boilers and stoves, hold in every scenario and are in data/china/energy/.
description: Current policies
constraints:
  # China's pledge of September 2025, as reported by PV Tech. 2030 is about midway from 2025.
  wind and solar pledge:
    quantity: capacity
    of: [wind, solar]
    at_least: {2030: 2700, 2035: 3600}
    unit: GW
  # An assumption: the coal plant now being built is finished, and then the fleet grows no further.
  coal fleet:
    quantity: capacity
    of: [coal_power_unabated]
    at_most: {2030: 1400}
    unit: GW
  # The remaining floors are assumptions: plant under construction in 2025 is finished, and reactors
  # go on being approved at about half the recent pace.
  nuclear programme:
    quantity: capacity
    of: [nuclear]
    at_least: {2030: 100, 2040: 160, 2060: 240}
    unit: GW
  hydro under construction:
    quantity: capacity
    of: [hydro]
    at_least: {2030: 410, 2040: 480}
    unit: GW
  gas plant under construction:
    quantity: capacity
    of: [gas_baseload]
    at_least: {2030: 190}
    unit: GW
  pumped storage under construction:
    quantity: capacity
    of: [pumped_hydro]
    at_least: {2030: 120}
    unit: GW
