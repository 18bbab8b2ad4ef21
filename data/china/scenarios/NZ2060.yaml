# China's stated targets, as Table 2.1 of An (2025) lists them. That for 2025 is history, and was missed.
description: Net-zero CO2 in 2060
extends: REF
same_as_reference_until: 2025
covers_process_co2: true
co2_cap:
  # 2030 keeps CO2 below its level of 2025, and with the planned GDP its intensity over 65% below that
  # of 2005. The straight line from there is our own. No land sink is counted.
  tonnes: {2030: 11300, 2060: 0}
constraints:
  non-fossil share:
    quantity: primary_energy
    of: [non_fossil_energy]
    share_of: [non_fossil_energy, fossil_energy]
    at_least: {2030: 25%, 2060: 80%}
  # As in DDP: households' coal is ended for the sake of the air, whatever the carbon price.
  no new coal heating:
    quantity: new_capacity
    of: [heat_coal_boiler, urban_heating_coal, rural_heating_coal, commercial_heating_coal]
    at_most: {2026: 0}
    unit: PJ/yr
