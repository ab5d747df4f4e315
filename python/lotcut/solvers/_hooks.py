"""Runs a check before a model's own solve methods, for tools that offer no place for one."""

from collections.abc import Callable, Iterable
from functools import update_wrapper
from typing import Any


class _Checked:
    def __init__(self, check: Callable[[], None], solve: Callable[..., Any]) -> None:
        update_wrapper(self, solve)
        self._check, self._solve = check, solve

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        self._check()
        return self._solve(*arguments, **options)


class _PlainState:
    """A ``__getstate__`` without the hooks, which in a copy would solve the original."""

    def __init__(self, model: Any) -> None:
        self._model = model

    def __call__(self) -> Any:
        state = type(self._model).__getstate__(self._model)
        if not isinstance(state, dict):
            return state
        return {k: v for k, v in state.items() if not isinstance(v, _Checked | _PlainState)}


def run_before(model: Any, methods: Iterable[str], check: Callable[[], None]) -> None:
    # Through ``vars``, because gurobipy guards its attributes.
    for name in methods:
        vars(model)[name] = _Checked(check, getattr(model, name))
    vars(model)["__getstate__"] = _PlainState(model)


class NotCopied:
    """Keeps an object alive as long as a model, and is None in the model's copies and pickles."""

    def __init__(self, kept: object) -> None:
        self.kept = kept

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        return type(None), ()
