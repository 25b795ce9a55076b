"""A new rule of the analysis needs a scenario that fails without it."""

from benchmarks.areas import rules
from tests.engine.runs import test_integration_rules as integration
from tests.engine.runs.alignment import test_rules as alignment
from tests.engine.runs.deconvolution import test_rules as deconvolution
from tests.engine.runs.naming import test_rules as naming

WITHOUT_A_SCENARIO = {"within the signal", "joining only at the top"}
"""No simulated run is known in which these help for most seeds. The benchmark falls without them."""


def test_no_rule_lacks_a_scenario():
    shown = {
        *deconvolution.scenarios,
        *integration.scenarios,
        *naming.scenarios,
        *alignment.scenarios,
    }
    assert rules.RULES.keys() - shown == WITHOUT_A_SCENARIO
