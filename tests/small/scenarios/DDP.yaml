description: A cap
extends: REF
same_as_reference_until: 2025
co2_cap:
  below_reference: {2030: 0.2, 2040: 0.4}
