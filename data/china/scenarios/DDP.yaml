# The measures are those of Table 2 in Yang et al. (2021), with capacities as floors and bans from
# 2026. Targets for 2050 are phased in from 2035.
# docs/models/china-energy.md says how each was read.
description: Deep decarbonisation
extends: REF
same_as_reference_until: 2025
co2_cap:
  # To 2050, 1 - DDP/REF in Table 3 of the paper: its result, imposed here as the policy.
  # 2055 and 2060 are our own.
  below_reference: {2030: 0.109, 2035: 0.187, 2040: 0.226, 2045: 0.358, 2050: 0.446, 2055: 0.55, 2060: 0.65}
constraints:
  # Read as: ammonia from large modern plant. The table does not say what the 60% is a share of.
  modern ammonia:
    quantity: activity
    of: [ammonia_modern]
    share_of: [for_ammonia]
    at_least: {2030: 0.6}
  # The table's wording is read as a ban on new coal plant other than cogeneration and capture.
  no new condensing coal:
    quantity: new_capacity
    of: [coal_condensing]
    at_most: {2026: 0}
    unit: GW
  gas capacity:
    quantity: capacity
    of: [gas_power]
    at_least: {2030: 200, 2050: 350}
    unit: GW
  wind capacity:
    quantity: capacity
    of: [wind]
    at_least: {2030: 400, 2050: 1200}
    unit: GW
  solar capacity:
    quantity: capacity
    of: [solar]
    at_least: {2030: 300, 2050: 1200}
    unit: GW
  # Hybrids without a plug count as gasoline cars, and are most of those left.
  gasoline cars:
    quantity: activity
    of: [car_gasoline_all]
    share_of: [cars]
    at_most: {2035: 0.7, 2050: 0.3}
  hybrids among gasoline cars:
    quantity: activity
    of: [car_hybrid]
    share_of: [car_gasoline_all]
    at_least: {2035: 0.05, 2050: 0.5}
  # "The main technology after 2030" is read as over half of the traffic: by 2035 for buses, and by
  # 2040 for cars, which last longer.
  electric cars:
    quantity: activity
    of: [car_electric]
    share_of: [cars]
    at_least: {2040: 0.5}
  electric and fuel-cell buses:
    quantity: activity
    of: [bus_zero_emission]
    share_of: [for_bus_travel]
    at_least: {2035: 0.5}
  # 40% below 2010, which is taken as 5% above the 0.68 MJ/tkm of 2020.
  truck fuel use:
    quantity: energy_intensity
    of: [heavy_trucks]
    at_most: {2035: 0.58, 2050: 0.43}
    unit: MJ/tkm
  # The table gives no figure for fuel-cell trucks: these shares are our own.
  fuel-cell trucks:
    quantity: activity
    of: [truck_fuel_cell]
    share_of: [heavy_trucks]
    at_least: {2035: 0.01, 2050: 0.1}
  no incandescent lamps:
    quantity: activity
    of: [rural_lighting_incandescent, urban_lighting_incandescent]
    at_most: {2030: 0}
    unit: PJ
  # The table gives no figure for household equipment: these shares are our own.
  efficient appliances:
    quantity: activity
    of: [urban_appliances_efficient, rural_appliances_efficient]
    share_of: [for_urban_appliances, for_rural_appliances]
    at_least: {2035: 0.15, 2050: 0.5}
  efficient air conditioners:
    quantity: activity
    of: [urban_cooling_efficient, rural_cooling_efficient]
    share_of: [for_urban_cooling, for_rural_cooling]
    at_least: {2035: 0.15, 2050: 0.5}
  # Gas and electricity as the main source of heating is read as a ban on new coal boilers and stoves.
  no new coal heating:
    quantity: new_capacity
    of: [heat_coal_boiler, urban_heating_coal, rural_heating_coal, commercial_heating_coal]
    at_most: {2026: 0}
    unit: PJ/yr
