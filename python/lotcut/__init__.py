from . import reference
from ._cuts import Cut, Cuts
from ._errors import *
from ._item import Item
from ._separator import Separator, separate
from ._variables import ROLES, Variables
from ._modelling import strengthen, attach
