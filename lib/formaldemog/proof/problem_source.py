from .problems import IMPORTS as IMPORTS
from .problems import SIDE as SIDE
