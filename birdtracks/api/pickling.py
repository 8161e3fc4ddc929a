"""Scopes hold functions, so they are pickled as the declarations that make them."""

import copyreg
import os
import sys
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

from ..algebra.scope import Family, Scope
from ..core import radicals
from ..core.notices import warnings_to
from ..notation.default import DEFAULT
from ..tensors.declared import opaque
from .scopes import extended
from .vertex_type import VertexType, family_of

# A token keeps a user's family the same one when it comes back from another process.
_RECIPES: WeakKeyDictionary[Family, tuple[VertexType, Scope, bytes]] = WeakKeyDictionary()
_BY_TOKEN: WeakValueDictionary[bytes, Family] = WeakValueDictionary()


def own_family(vertex: VertexType, scope: Scope, token: bytes = b"") -> Family:
    token = token or os.urandom(16)
    if (family := _BY_TOKEN.get(token)) is None:
        family = _BY_TOKEN[token] = family_of(vertex, scope)
        _RECIPES[family] = vertex, scope, token
    return family


def _built_in(name: str) -> Family:
    return next(family for family in DEFAULT.families if family.name == name)


@lru_cache(maxsize=32)
def _declared(families: tuple[Family, ...], declarations: tuple[str, ...]) -> Scope:
    base = DEFAULT if families == DEFAULT.families else Scope(families, DEFAULT.groups)
    with warnings_to(lambda _: None):  # they were given when the statements were first read
        return extended(base, "\n".join(declarations)) if declarations else base


def _of_family(family: Family) -> Any:
    return (own_family, _RECIPES[family]) if family in _RECIPES else (_built_in, (family.name,))


copyreg.pickle(Family, _of_family)
copyreg.pickle(Scope, lambda scope: (_declared, (scope.families, scope.declarations)))

# Pickles of earlier releases use these names.
sys.modules["birdtracks.tensors.own.opaque"] = opaque
vars(radicals)["_with_values"] = radicals.root_with_values
