description: DDP with the carbon revenue going to government
extends: DDP
carbon_revenue: government
