from .grading import Criteria as Criteria
from .grading import GradedTarget as GradedTarget
from .standards import place_of as place_of
from .standards import renamed as renamed
from .target_list import write_targets as write_targets
from .targets import Target as Target
