"""A scenario for each rule of the analysis: it holds with the rule, and fails without."""

import inspect

import pytest

from benchmarks.areas import rules


class Scenarios(dict):
    """By rule. Each takes a seed, and any fixtures."""

    def of(self, rule):
        def register(scenario):
            assert rule not in self
            self[rule] = scenario
            return scenario

        return register

    def check(self, rule, request, seed=0):
        scenario = self[rule]
        _, *fixtures = inspect.signature(scenario).parameters
        given = [request.getfixturevalue(each) for each in fixtures]
        scenario(seed, *given)
        with rules.without(rule), pytest.raises(AssertionError):
            scenario(seed, *given)
