"""The families of starts. Each is one file that fits `interface.Family`, named in the catalogue."""

from boundsdb.solver.catalogue import BEAM, SCHINZEL, TWO_CENTRES
from boundsdb.solver.families import beam, schinzel, two_centres
from boundsdb.solver.families.interface import Family

FAMILIES: dict[str, Family] = {TWO_CENTRES: two_centres, SCHINZEL: schinzel, BEAM: beam}
