description: Every kind of key
extends: REF
same_as_reference_until: 2025
co2_cap: {tonnes: {2030: 9500, 2060: 3000}}
carbon_tax: {2030: 50}
carbon_revenue: households
covers_process_co2: true
covered_sectors: [power, steel, cement]
pollutant_caps: {SO2: {2030: 6}}
constraints:
  electric cars: {quantity: activity, of: [car_electric], share_of: [cars], at_least: {2040: 60%}}
overrides:
  breathing: {table: health/parameters, where: {parameter: breathing_rate}, times: 1.1}
