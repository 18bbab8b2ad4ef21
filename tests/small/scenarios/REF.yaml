# A small energy system for the tests of the pipeline. Metal is smelted with electricity, which comes
# from coal at 50 CNY/GJ (0.25 t CO2 a GJ) or from wind at 100. So CO2 is abated at 200 CNY/t.
# Homes burn coal. The tables with no rows take the place of China's.
description: No policy
