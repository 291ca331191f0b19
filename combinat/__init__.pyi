from .automata.dfa import DFA as DFA
from .counting.algebraic import AlgebraicNumber as AlgebraicNumber
from .counting.asymptotics import Asymptotics as Asymptotics
from .counting.capacity import Capacity as Capacity
from .counting.correlation import CorrelationSystem as CorrelationSystem
from .counting.correlation import correlation as correlation
from .counting.generating_function import GeneratingFunction as GeneratingFunction
from .counting.language import Language as Language
from .counting.language import avoid as avoid
from .counting.language import family as family
from .paper.tables import paper_tables as paper_tables
from .support.certificate import Certificate as Certificate
from .support.errors import CombinatError as CombinatError
from .support.errors import InputError as InputError
from .support.errors import InputWarning as InputWarning
from .support.errors import LimitError as LimitError
from .support.intervals import Interval as Interval
from .support.limits import limits as limits

__version__: str
