"""Short names for the two kinds of array."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# A CasADi matrix, symbolic (MX) or numeric (DM). The same equations run on both.
Matrix: TypeAlias = Any
