"""The families of starts. Each is one file that fits `Family`, and is named in the catalogue."""

from boundsdb.solver.families import beam, schinzel, two_centres
from boundsdb.solver.families.family_interface import Family
from boundsdb.solver.method_catalogue import BEAM, SCHINZEL, TWO_CENTRES

FAMILIES: dict[str, Family] = {TWO_CENTRES: two_centres, SCHINZEL: schinzel, BEAM: beam}
