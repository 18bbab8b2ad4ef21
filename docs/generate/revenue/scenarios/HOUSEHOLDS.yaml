description: DDP with the carbon revenue going to households
extends: DDP
carbon_revenue: households
