"""The type of an array of numbers, as all the models annotate it."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
