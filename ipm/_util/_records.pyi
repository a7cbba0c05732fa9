from typing import TypeVar

_T = TypeVar("_T")

def frozen(kind: type[_T], *values: object, **named: object) -> _T: ...
