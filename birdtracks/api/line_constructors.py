"""The constructors of matrices, and of the lines that they stand on."""

from collections.abc import Iterable, Sequence
from typing import Any

from .constructors import Constructors, Slot, Spinor
from .expression import Expression


class LineConstructors(Constructors):
    def gamma(self, slot: Slot) -> Expression:
        """γ with an index, or a slashed vector: a matrix for `chain` and `tr`.

        Matrices add, and multiply in order.

        >>> import birdtracks as bt
        >>> slashed = bt.gamma(bt.vector("p")) + bt.symbol("m")
        >>> print(bt.tr(slashed, bt.gamma("a")).simplify())
        4*p(a)
        """
        return self.call("gamma", [slot])

    def gamma5(self) -> Expression:
        """The matrix γ5 = −iγ⁰γ¹γ²γ³, which is minus that of most textbooks.

        A context that declares "convention feyncalc" has the other sign.

        >>> import birdtracks as bt
        >>> print(bt.tr(bt.gamma5(), *map(bt.gamma, "abcd")).simplify())
        4*I*eps(a,b,c,d)
        """
        return self.call("gamma5")

    def Gamma(self, bilinear: int | str, *slots: Slot) -> Expression:
        """The bilinear Γ_i, for i from 0 to 4: 1, γ^a, [γ^a, γ^b]/√8, γ^a γ5 and γ5.

        >>> import birdtracks as bt
        >>> bt.chain("r", bt.Gamma(3, "a"), "s").equals(bt.parse("chain(r,gamma(a),gamma5,s)"))
        True
        """
        return self.call("Gamma", [str(bilinear)], slots)

    def Gammabar(self, bilinear: int | str, *slots: Slot) -> Expression:
        """γ⁰ Γ_i† γ⁰, the barred form of a bilinear; see `Gamma`.

        >>> import birdtracks as bt
        >>> bt.tr(bt.Gammabar(4), bt.Gamma(4)).value()
        -4
        """
        return self.call("Gammabar", [str(bilinear)], slots)

    def chain(self, *items: Any) -> Expression:
        """A product of matrices: a row index, the matrices, and a column index.

        An external spinor may stand at either end; see `Context.u`.

        >>> import birdtracks as bt
        >>> print(bt.chain("r", bt.gamma("a"), bt.gamma("a"), "s").simplify())
        4*chain(r,s)
        """
        return self.call("chain", items)

    def u(self, momentum: Slot, mass: Any) -> Spinor:
        """The spinor of a particle on shell, for the end of a `chain`. ū u is 2m.

        >>> import birdtracks as bt
        >>> space, m = bt.Context(vectors="p"), bt.symbol("m")
        >>> print(space.chain("r", space.gamma("p"), space.u("p", m)).simplify())
        m*chain(r,u(p,m))
        """
        return Spinor("u", momentum, mass)

    def v(self, momentum: Slot, mass: Any) -> Spinor:
        """The spinor of an antiparticle on shell, for the end of a `chain`. v̄ v is −2m.

        >>> import birdtracks as bt
        >>> space, m = bt.Context(vectors="p"), bt.symbol("m")
        >>> print(space.chain("r", space.gamma("p"), space.v("p", m)).simplify())
        -m*chain(r,v(p,m))
        """
        return Spinor("v", momentum, mass)

    def ubar(self, momentum: Slot, mass: Any) -> Spinor:
        """The conjugate of `u`, for the start of a `chain`.

        >>> import birdtracks as bt
        >>> space = bt.Context(vectors="p")
        >>> space.chain(space.ubar("p", 1), space.u("p", 1)).value()
        2
        """
        return Spinor("ubar", momentum, mass)

    def vbar(self, momentum: Slot, mass: Any) -> Spinor:
        """The conjugate of `v`, for the start of a `chain`.

        >>> import birdtracks as bt
        >>> space = bt.Context(vectors="p")
        >>> space.chain(space.vbar("p", 1), space.v("p", 1)).value()
        -2
        """
        return Spinor("vbar", momentum, mass)

    def tr(self, *matrices: Any) -> Expression:
        """The trace of a product of Dirac matrices, or of colour generators.

        >>> import birdtracks as bt
        >>> print(bt.tr(bt.gamma("a"), bt.gamma("b")).simplify())
        4*g(a,b)
        >>> print(bt.tr(bt.T("a"), bt.T("b")).simplify())
        1/2*delta_adj(a,b)
        """
        return self.call("tr", matrices)

    def ket(
        self,
        channel: str,
        element: Sequence[int | str],
        slots: Iterable[Slot],
        spinors: Iterable[str],
    ) -> Expression:
        """An element (i, j, irrep) of the four-fermion basis, in the channel "s" or "t".

        `slots` are the vector indices of Γ_i and then of Γ_j; `spinors` are the four spinor indices.

        >>> import birdtracks as bt
        >>> vector = bt.ket("s", (1, 0, 4), "a", "s1 s2 s3 s4")
        >>> vector.equals(bt.parse("chain(s2,gamma(a),s1)*chain(s3,s4)"))
        True
        """
        return self.call("ket", [channel, *map(str, element)], slots, spinors)

    def bra(
        self,
        channel: str,
        element: Sequence[int | str],
        slots: Iterable[Slot],
        spinors: Iterable[str],
    ) -> Expression:
        """The dual of a `ket` with the same arguments: σ_i σ_j times its conjugate.

        >>> import birdtracks as bt
        >>> element, spinors = (1, 0, 4), "s1 s2 s3 s4"
        >>> pair = bt.bra("s", element, "a", spinors) * bt.ket("s", element, "b", spinors)
        >>> print(pair.simplify())
        16*g(a,b)
        """
        return self.call("bra", [channel, *map(str, element)], slots, spinors)
