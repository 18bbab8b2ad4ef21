# fmt: off
from ddplink.top_down.dsge.experiments import CARBON_IN_CO2 as CARBON_IN_CO2  # SHIM
from ddplink.top_down.dsge.experiments import DICE_YEARS as DICE_YEARS  # SHIM
from ddplink.top_down.dsge.experiments import DOLLARS_PER_TONNE_CO2 as DOLLARS_PER_TONNE_CO2  # SHIM
from ddplink.top_down.dsge.experiments import (
    HEUTEL_RESPONSE_QUARTERS as HEUTEL_RESPONSE_QUARTERS,  # SHIM
)
from ddplink.top_down.dsge.experiments import dice_path as dice_path  # SHIM
from ddplink.top_down.dsge.experiments import (
    price_output_correlation as price_output_correlation,  # SHIM
)
