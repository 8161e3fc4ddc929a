"""The stored form as a networkx MultiGraph, and as DOT."""

from typing import Any

from ..core.errors import BirdtracksError

_OWN_KEYS = ("term", "id")


def to_networkx(data: dict[str, Any]) -> Any:
    """One graph for all terms. Edges name their ends by the nodes' `id`, so nodes may be renamed."""
    import networkx

    graph = networkx.MultiGraph(**{key: value for key, value in data.items() if key != "terms"})
    graph.graph["coefficients"] = [term["coefficient"] for term in data["terms"]]
    for number, term in enumerate(data["terms"]):
        for leg in data["legs"]:
            graph.add_node((number, leg["name"]), term=number, id=leg["name"], type="leg")
        for n, vertex in enumerate(term["vertices"]):
            graph.add_node((number, n), term=number, id=n, **vertex)
        for line in term["lines"]:
            graph.add_edge(
                *((number, e if isinstance(e, str) else e[0]) for e in line["ends"]), **line
            )
        for n, kind in enumerate(term["loops"], len(term["vertices"])):
            graph.add_node((number, n), term=number, id=n, type="loop")
            graph.add_edge((number, n), (number, n), kind=kind)
    return graph


def from_networkx(graph: Any) -> dict[str, Any]:
    try:
        data = {key: value for key, value in graph.graph.items() if key != "coefficients"}
        terms = {
            n: {"coefficient": text, "vertices": [], "lines": [], "loops": []}
            for n, text in enumerate(graph.graph["coefficients"])
        }
        vertices = [
            attributes
            for _, attributes in graph.nodes(data=True)
            if attributes["type"] not in ("leg", "loop")
        ]
        number = {}
        for record in sorted(vertices, key=lambda record: record["id"]):
            number[record["term"], record["id"]] = len(terms[record["term"]]["vertices"])
            terms[record["term"]]["vertices"].append(
                {k: v for k, v in record.items() if k not in _OWN_KEYS}
            )
        for first, second, line in graph.edges(data=True):
            one, other = graph.nodes[first], graph.nodes[second]
            if one["type"] == "loop":
                terms[one["term"]]["loops"].append(line["kind"])
                continue
            if {e if isinstance(e, str) else e[0] for e in line["ends"]} != {
                one["id"],
                other["id"],
            }:
                raise BirdtracksError(
                    f"the edge from {first} to {second} names other nodes as its ends"
                )
            ends = [
                e if isinstance(e, str) else [number[one["term"], e[0]], e[1]] for e in line["ends"]
            ]
            terms[one["term"]]["lines"].append({"ends": ends})
    except (AttributeError, KeyError, TypeError, IndexError) as error:
        raise BirdtracksError(
            f"this graph lacks attributes that to_networkx gives: {error}"
        ) from None
    return data | {"terms": list(terms.values())}


def to_graphviz(data: dict[str, Any]) -> Any:
    """The raw multigraph, a cluster for each term, with port numbers at the ends of the edges."""
    import graphviz

    whole = graphviz.Graph("birdtracks")
    _add_terms(whole, data, "t")
    return whole


def _add_terms(parent: Any, data: dict[str, Any], prefix: str) -> None:
    from graphviz import escape

    legs = {leg["name"]: n for n, leg in enumerate(data["legs"])}
    for number, term in enumerate(data["terms"]):
        term_name = f"{prefix}{number}"
        with parent.subgraph(name=f"cluster_{term_name}") as graph:
            graph.attr(label=escape(term["coefficient"]))
            if not (legs or term["vertices"] or term["loops"]):
                graph.node(term_name, "", shape="none")  # Graphviz leaves out an empty cluster
            for name, n in legs.items():
                graph.node(f"{term_name}_leg{n}", escape(name), shape="plaintext")
            for n, vertex in enumerate(term["vertices"]):
                label = (
                    vertex.get("notation")
                    or f"bracket {term_name}_{n}_ {','.join(vertex['summed'])}"
                )
                graph.node(f"{term_name}_v{n}", escape(label), shape="box")
                if "terms" in vertex:
                    with graph.subgraph(name=f"cluster_{term_name}_{n}_") as inner:
                        inner.attr(label=f"bracket {term_name}_{n}_")
                        _add_terms(inner, vertex, f"{term_name}_{n}_")
            for line in term["lines"]:
                nodes = [
                    f"{term_name}_leg{legs[e]}" if isinstance(e, str) else f"{term_name}_v{e[0]}"
                    for e in line["ends"]
                ]
                tail, head = ("" if isinstance(e, str) else str(e[1]) for e in line["ends"])
                kind = "" if line["kind"].endswith("vector") else escape(line["kind"])
                graph.edge(*nodes, label=kind, taillabel=tail, headlabel=head)
            for n, kind in enumerate(term["loops"]):
                graph.node(f"{term_name}_loop{n}", "", shape="point")
                graph.edge(f"{term_name}_loop{n}", f"{term_name}_loop{n}", label=escape(kind))
