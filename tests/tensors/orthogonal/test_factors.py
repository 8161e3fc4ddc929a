"""The factor of a pair of ε in each group."""

import pytest
from soundness import check_every_match


@pytest.mark.parametrize(("group", "size"), [("3,1", 4), ("2", 2), ("3", 3), ("4", 4)])
@pytest.mark.parametrize(("first", "second"), [("eps", "eps"), ("eps", "epst"), ("epst", "epst")])
def test_pairs(group, size, first, second):
    for shared in range(size + 1):
        left, right = "abce"[:size], ("abce"[:shared] + "uvwx"[shared:size])[::-1]
        pair = f"{first}({','.join(left)})*{second}({','.join(right)})"
        check_every_match(f"group SO({group}); {pair}", "epsilon_pair")
