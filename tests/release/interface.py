"""What `import msls` offers: its names, their signatures, and what its calls give."""

import inspect
import warnings
from contextlib import contextmanager
from functools import partial
from typing import get_args

from calls_0_2 import CALLS, GIVEN, OBJECTS
from facts import table_facts, tables_in, telling_values, with_and_without, written
from inputs import start_afresh

import msls

_PUBLIC = {name: getattr(msls, name) for name in msls.__all__}


@contextmanager
def _scope(given):
    start_afresh()
    opened = [msls.Library("library")]

    def library(*arguments, **keywords):
        opened.append(msls.Library(*arguments, **keywords))
        return opened[-1]

    try:
        yield _PUBLIC | given | {"library": opened[0], "Library": library}
    finally:
        for each in opened:  # Windows removes no folder that is in use
            each.close()


def _given():
    warnings.simplefilter("ignore", msls.MslsWarning)
    return {name: eval(expression, dict(_PUBLIC)) for name, expression in GIVEN.items()}


def calls():
    return with_and_without(CALLS, partial(_call, given=_given()))


def _call(expression, given):
    with _scope(given) as scope:
        try:
            result, status = eval(expression, scope), 0
        except msls.MslsError as error:
            kinds = (each.__name__ for each in type(error).__mro__ if each.__name__ in _PUBLIC)
            result, status = None, next(kinds)
        parts = result if type(result) is tuple else (result,)
        is_simple = [isinstance(each, bool | int | float | str | None) for each in parts]
        simple = [each for each, flag in zip(parts, is_simple, strict=True) if flag]
        rows = msls.to_rows([each for each, flag in zip(parts, is_simple, strict=True) if not flag])
    facts = table_facts(tables_in(written()))
    facts["values"] |= telling_values(rows) | {"returned": simple}
    names = sorted({name for row in rows for name in row})
    return {"status": status, "names": names, **facts}, (status, simple, rows, facts)


def names():
    seen = {name: {"signature": _signature(value)} for name, value in _PUBLIC.items()}
    with _scope(_given()) as scope:
        for name, expression in OBJECTS.items():
            scope[name] = value = eval(expression, scope)
            for attribute in dir(value):
                if not attribute.startswith("_"):
                    seen[f"{name}.{attribute}"] = {
                        "signature": _signature(getattr(value, attribute))
                    }
    return seen


def _signature(value):
    """The parameters in their order, those that are only keywords, and the plain defaults."""
    if not callable(value) or inspect.isbuiltin(value):
        return None
    if isinstance(value, type) and issubclass(value, BaseException):
        return None
    found = {"positional": [], "keywords": [], "required": [], "defaults": {}}
    for name, each in inspect.signature(value).parameters.items():
        if each.kind is each.VAR_KEYWORD:
            found["keywords"] += get_args(each.annotation)[0].__annotations__
            continue
        found["keywords" if each.kind is each.KEYWORD_ONLY else "positional"].append(name)
        if each.default is each.empty:
            found["required"].append(name)
        elif isinstance(each.default, bool | int | float | str) and "://" not in str(each.default):
            found["defaults"][name] = each.default
    return found
