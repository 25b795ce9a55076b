"""Explaining a keyword that a function does not take."""

from collections.abc import Callable, Collection, Iterable
from functools import cache, wraps
from typing import get_args

from engine.errors import InputError


class KeywordError(InputError, TypeError):
    """A keyword that the function does not take. Also a TypeError, as Python's own would be."""


def _check(function: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            from difflib import get_close_matches

            near = get_close_matches(name, known, 1) or [each for each in known if name in each]
            way_out = f"did you mean '{near[0]}'?" if near else f"it takes {', '.join(known)}"
            raise KeywordError(f"{function} has no keyword '{name}'; {way_out}")


def checks_keywords[**P, R](function: Callable[P, R]) -> Callable[P, R]:
    """Its `**keywords`, if it has them, must be annotated as `Unpack[SomeTypedDict]`."""

    called = function.__qualname__.removesuffix(".__init__")

    @cache
    def known() -> list[str]:
        from inspect import signature

        names: list[str] = []
        for name, parameter in signature(function).parameters.items():
            if parameter.kind is parameter.VAR_KEYWORD:
                names += get_args(parameter.annotation)[0].__annotations__
            elif name != "self":
                names.append(name)
        return names

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        if keywords:
            _check(called, keywords, known())
        return function(*arguments, **keywords)

    return checked
