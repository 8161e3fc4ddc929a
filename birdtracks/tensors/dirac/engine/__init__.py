"""The engine for Dirac algebra: any product of traces, open lines, γ5, ε and vectors, as polynomials.

Take tr(gamma(a),gamma(p) + m,gamma(b),gamma(a),gamma(p + k) + m,gamma(k))*F(b) in four
dimensions. So short a trace is left to the rules, but a longer one goes through the same stages:

| module | does | here |
| --- | --- | --- |
| `steps` | decides that the rules would be slow, and multiplies brackets out | |
| `reading` | reads each line as a *word* of *letters* | a, (p,m), b, a, (p+k,m), k; F(b) is left over |
| `identities` | takes away γ5 and summed indices, if few words result | γ^a γ^p γ^b γ_a is 4 p·b |
| `traces`, `blades` | evaluate words that have no summed index | |
| `chords`, `plan`, `pairings` | evaluate words that still have some | |
| `groups` | chooses among those ways, for each set of words that summed indices join | |
| `calculation` | adds up all diagrams, and joins what was left over | |

A letter is a slashed sum of momenta with its mass, so nothing is multiplied out before it must be.
A free index counts as one more vector, so that g(a,b) and p(b) are variables just as p·k is. All values
are then FLINT's polynomials in one ring, which `space` holds.
"""
