"""A graph as GraphML, which Gephi, Cytoscape, igraph and networkx read."""

import io
import re
from collections.abc import Mapping

import networkx as nx

from odmgm_core.graphs.unchecked import Edge, UncheckedGraph

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_characters(text: str) -> str:
    """The text with a replacement mark for each character that XML cannot hold, even escaped."""
    return _NOT_XML.sub("\ufffd", text)


def write_graphml(graph: UncheckedGraph, gains: Mapping[Edge, float] | None = None) -> bytes:
    """Every vertex with its `kind` (discrete or continuous), and every edge with its `gain` if given."""
    network = graph.to_networkx()
    nx.set_edge_attributes(network, dict(gains or {}), "gain")
    written = io.BytesIO()
    nx.write_graphml_xml(nx.relabel_nodes(network, xml_characters), written, named_key_ids=True)
    return written.getvalue()
