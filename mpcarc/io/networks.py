"""GraphML, GML, node-link JSON and DOT. A library parses each; this module finds the names and the marks."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from mpcarc.errors import InputError, printable
from mpcarc.io.dot import parse_dot
from mpcarc.io.graphs import build_graph
from mpcarc.io.limits import check_limit, check_nesting, check_xml, load_json, parsing
from mpcarc.io.tables import cell_text
from mpcarc.io.text import check_distinct, quoted, read_name
from mpcarc.io.titles import MARK_ADVICE, NAMES, key, read_mark
from mpcarc.problem import MarkedDAG
from mpcarc.problem.origin import Origin

ArcWithData = tuple[Any, Any, Mapping[str, Any]]


def read_graphml(text: str, source: str, attribute: str | None) -> MarkedDAG:
    """Nodes are named by their ids."""
    import networkx as nx

    check_limit(len(text), "bytes of GraphML", source)
    check_xml(text := text.lstrip(), source)
    if len(re.findall(r"<graph[\s>]", re.sub(r"<!--.*?(?:-->|\Z)", "", text, flags=re.DOTALL))) > 1:
        raise InputError(f"{source} holds several graphs, or nested ones; save one graph without groups")
    with parsing(source, "GraphML"):
        reader = nx.readwrite.graphml.GraphMLReader(node_type=_given_id, force_multigraph=True)
        reader.python_type = dict.fromkeys(reader.python_type, str)  # read_mark knows more spellings
        reader.edge_key_type = lambda name: object()  # arcs that share an id are still two arcs
        graph = next(reader(string=re.sub(r"<graphml\s*>", f'<graphml xmlns="{reader.NS_GRAPHML}">', text)), None)
    if graph is None:
        raise InputError(f"{source} holds no GraphML graph; check the file, and its xmlns")
    if not graph.is_directed():
        raise undirected(source, 'edgedefault="directed"')
    defaults = graph.graph.get("edge_default", {})
    arcs = [(u, v, defaults | data) for u, v, data in graph.edges(data=True)]
    return assemble({node: node for node in graph}, arcs, source, attribute, graph.nodes.values())


def _given_id(name: str | None) -> str:
    if name is None:
        raise ValueError("a node has no id, or an edge lacks an end")
    return name


def read_gml(text: str, source: str, attribute: str | None) -> MarkedDAG:
    """Nodes are named by their labels if each has its own, and else by their ids."""
    import networkx as nx

    check_limit(len(text), "bytes of GML", source)
    check_limit(len(check_nesting(text, source, r'"[^"]*+"?|#[^\n]*')) // 2, "lists and objects", source)
    # networkx refuses parallel arcs unless the file says that it has some
    text = re.sub(r'("[^"]*+"?|#[^\n]*)|\bmultigraph\s+\d|(\bgraph\s*\[)', _as_multigraph, text)
    with parsing(source, "GML"):
        graph = nx.parse_gml([line.rstrip() for line in text.split("\n")], label=None)
    if not graph.is_directed():
        raise undirected(source, "'directed 1'")
    labels = dict(graph.nodes(data="label"))
    usable = all(isinstance(name, str | int | float) and name != "" for name in labels.values())
    names = labels if usable and len(set(labels.values())) == len(labels) else {node: node for node in graph}
    return assemble(names, list(graph.edges(data=True)), source, attribute, graph.nodes.values())


def _as_multigraph(found: re.Match[str]) -> str:
    return found[1] or (found[2] + " multigraph 1 " if found[2] else "")


def read_node_link(text: str, source: str, attribute: str | None) -> MarkedDAG:
    """An object with ``nodes``, and ``links`` or ``edges``. Nodes without ids are referred to by place, as in D3."""
    data = load_json(text, source)
    lists = [data[name] for name in ("links", "edges", "arcs") if name in data] if isinstance(data, dict) else []
    if len(lists) != 1 or not isinstance(lists[0], list) or not isinstance(data.get("nodes", []), list):
        raise InputError(f'{source} is not a node-link graph; it needs a list "nodes" and one list "links" or "edges"')
    if data.get("directed") is not None and not read_mark(str(data["directed"])):
        raise undirected(source, '"directed": true')

    def text_of(value: Any, what: str) -> str:
        if value is None or isinstance(value, dict):
            raise InputError(f"{source}: {what}; add it")
        return read_name(cell_text(value), source)

    arcs: list[ArcWithData] = []
    for k, link in enumerate((link if isinstance(link, dict) else {} for link in lists[0]), 1):
        u, v = (text_of(link.get(end), f"link {k} lacks its {end}") for end in ("source", "target"))
        arcs.append((u, v, link))
    nodes = [node if isinstance(node, dict) else {"id": node} for node in data.get("nodes", [])]
    field = "id" if any("id" in node for node in nodes) else "name"
    listed = [text_of(node.get(field), f"node {k} has no id") for k, node in enumerate(nodes, 1)]
    by_place = field == "name" and all(type(link["source"]) is int for _, _, link in arcs)
    names = {str(k) if by_place else name: name for k, name in enumerate(listed)}
    check_distinct(listed, source)
    for k, (u, v, _) in enumerate(arcs, 1):
        for end in u, v:
            if listed and end not in names:
                raise InputError(f'{source}: link {k} names {quoted(end)}, which is not among the "nodes"; add it')
            names.setdefault(end, end)
    return assemble(names, arcs, source, attribute, nodes)


def read_dot(text: str, source: str, attribute: str | None) -> MarkedDAG:
    """A dashed arc is marked."""
    wanted = {key(attribute)} if attribute else {"style"}.union(*NAMES["marked"])
    directed, nodes, declared, arcs = parse_dot(text, source, wanted)
    if not directed:
        raise undirected(source, "digraph and ->")
    if attribute is None:
        dashed = [{"marked": "dashed" in data.get("style", "").lower()} for _, _, data in arcs]
        arcs = [(u, v, style | data) for (u, v, data), style in zip(arcs, dashed, strict=True)]
    graph = assemble({node: node for node in nodes}, arcs, source, attribute, [])
    used = f"marks from {quoted(attribute)}" if attribute else "marks from style=dashed or 'marked'"
    unused = [name for name in declared if key(name) not in wanted]
    return replace(graph, origin=Origin(Path(source).name, used, unused))


READERS = {"graphml": read_graphml, "gml": read_gml, "json": read_node_link, "dot": read_dot}


def undirected(source: str, remedy: str) -> InputError:
    """The refusal of an undirected graph."""
    return InputError(f"{source} is an undirected graph, and a path needs each arc's direction; save it with {remedy}")


def assemble(
    names: Mapping[Any, Any],
    arcs: Iterable[ArcWithData],
    source: str,
    attribute: str | None,
    nodes: Iterable[Iterable[str]],
) -> MarkedDAG:
    """The graph of these names, and these arcs with their attributes. ``nodes`` has the attributes of each node."""
    check_limit(len(names), "nodes", source)
    labels = [read_name(cell_text(name), source) for name in names.values()]
    check_distinct(labels, source)
    number = {node: k for k, node in enumerate(names)}
    tiers = [{key(attribute)}] if attribute else NAMES["marked"]
    tails, heads, marks = [], [], []
    attributes: dict[tuple[str, ...], str | None] = {}  # each set of an arc's attributes, with the one that marks
    for u, v, data in arcs:
        if (keys := tuple(data)) not in attributes:
            attributes[keys] = next((name for tier in tiers for name in keys if key(name) in tier), None)
        name = attributes[keys]
        value = "" if name is None else cell_text(data[name])
        if (mark := read_mark(value)) is None:
            arc = f"{quoted(labels[number[u]])} → {quoted(labels[number[v]])}"
            raise InputError(f"{source}: the arc {arc} has {printable(name)}={quoted(value)}; {MARK_ADVICE}")
        tails.append(number[u])
        heads.append(number[v])
        marks.append(mark)
    check_limit(len(marks), "arcs", source)
    stated = [name for name in dict.fromkeys(attributes.values()) if name is not None]
    if marks and not stated:
        raise InputError(
            f"{source}: no arc has the attribute {quoted(attribute or 'marked')}; "
            "set it on the marked arcs, or name another with --columns marked=ATTRIBUTE"
        )
    present = dict.fromkeys(str(name) for keys in [*attributes, *nodes] for name in keys)
    unused = [name for name in present if name not in (*stated, "id", "key", "label", "name", "source", "target")]
    origin = Origin(Path(source).name, f"marks from {' or '.join(map(quoted, stated or ['marked']))}", unused)
    return build_graph(labels, tails, heads, marks, source, origin)
