from .formula_finder import Candidate as Candidate
from .formula_finder import Elements as Elements
from .formula_finder import FormulaList as FormulaList
from .formula_finder import calculated_spectrum as calculated_spectrum
from .formula_finder import find_formulas as find_formulas
from .formula_finder import parse_elements as parse_elements
from .isotope_clusters import predicted_cluster as predicted_cluster
