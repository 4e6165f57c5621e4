"""The second evaluation of large matrices. Arb would take seconds for each, so QR in doubles is tried first."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.arithmetic.extended_range import normalised
from numeric.expressions.matrices.matrix import Matrix
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node

_FIRST_PRECISION, _FINEST_GOAL, _MOST_FOR_ARB = 128, 44, 32 * 32
_IN_DOUBLES = Node("scope")


def by_doubles(scope: Scope, node: Node) -> BoundedArray | None:
    """Return the value of a scalar of large matrices as a ball, or None if Arb should find it."""
    is_for_second_evaluation = node.data.data
    if not is_for_second_evaluation or scope.kind is ExtendedArray or scope.kind.bits() > _FIRST_PRECISION:
        return None
    if _IN_DOUBLES not in scope.matrices:
        goal = min(scope.goal, _FINEST_GOAL)
        scope.matrices[_IN_DOUBLES] = replace(
            scope, kind=ExtendedArray, count=1, known={}, goal=goal, parent=None, variable=None
        )
    twin = cast(Scope, scope.matrices[_IN_DOUBLES])
    twin.known.update({each: ExtendedArray.of(cast(BallArray, scope[each])) for each in node.variables})
    value = cast(ExtendedArray, twin[node])
    is_large = any(math.prod(cast(Matrix, each).shape) > _MOST_FOR_ARB for each in twin.matrices.values())
    if not is_large or not value.x.error < 2.0**-twin.goal or not np.isfinite(value.x.mantissa):
        return None
    kind, x = scope.kind, normalised(value.x)
    unit = kind.apply("power", [kind.exact(2), kind.exact(x.shift)])
    return (kind.exact(x.mantissa) * unit).widened(value.log_error())
