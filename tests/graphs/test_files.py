import io
import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.graphs.edge_list import read_edge_list
from odmgm_core.graphs.files import StoredGraph, graphs_from_json, graphs_to_json, read_graphs, write_graphs
from odmgm_core.graphs.graphml import write_graphml
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.tables.export import to_csv

ODD = MixedGraph(
    ['<b>"sex"</b>', "alone"], ["=1+1", "a, b", "#3"], [('<b>"sex"</b>', "=1+1"), ("a, b", "#3")]
)


def test_a_file_of_format_1_stays_readable():
    healthy = MixedGraph(
        ["smoker", "sex"], ["højde", "weight", "age"], [("sex", "højde"), ("højde", "weight")]
    )
    assert read_graphs(Path(__file__).with_name("format_1.json").read_bytes()) == {
        "healthy": StoredGraph(healthy, learned=True),
        "2": StoredGraph(MixedGraph(continuous=["age"])),
    }


def test_graphs_survive_the_round_trip_with_their_order_and_isolated_variables(decomposable_graphs):
    graphs = {
        f"é{i}": StoredGraph(graph, i % 2 == 0) for i, graph in enumerate([ODD, *decomposable_graphs[:99]])
    }
    assert read_graphs(write_graphs(graphs)) == graphs
    assert json.loads(write_graphs(graphs)) == graphs_to_json(graphs)
    assert graphs_from_json(graphs_to_json({})) == read_graphs(write_graphs({})) == {}


def test_a_byte_order_mark_does_no_harm():
    assert read_graphs(b"\xef\xbb\xbf" + write_graphs({"k": StoredGraph(ODD)}))["k"].graph == ODD


def file_with(**fields):
    entry = {"discrete": ["a", "b"], "continuous": ["x"], "edges": [], **fields}
    return json.dumps({"format": 1, "graphs": {"ill": entry}}).encode()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not JSON"),
        (b"\x89PNG\xff", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (file_with()[:-9], "not JSON .line 1"),
        (b"[1]", "not a graph file"),
        (b'{"format": true, "graphs": {}}', "not a graph file"),
        (b'{"format": 2}', "format 2.*Update ODMGM"),
        (b'{"format": 1, "graphs": []}', 'no "graphs"'),
        (b'{"format": 1, "graphs": {"ill": 3}}', "class ill.*must hold"),
        (file_with(discrete="ab"), 'class ill.*"discrete"'),
        (file_with(continuous=[1]), 'class ill.*"continuous"'),
        (file_with(continuous=["\ud800"]), 'class ill.*"continuous"'),
        (file_with(continuous=list(map(str, range(1000)))), "class ill.*limit of 1,000"),
        (file_with(edges=["ax"]), "class ill.*pairs"),
        (file_with(learned="yes"), "class ill.*true or false"),
        (file_with(edges=[["a", "q"]]), "class ill.*name q"),
        (file_with(edges=[["a", "x"], ["x", "b"]]), "class ill.*forbidden path a – x – b"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_class_and_cause(content, words):
    with pytest.raises(ODMGMError, match=words):
        read_graphs(content)


def test_graphml_keeps_names_types_gains_and_isolated_variables():
    network = nx.read_graphml(io.BytesIO(write_graphml(ODD, dict.fromkeys(ODD.edges, 2.5))))
    assert dict(network.nodes(data="kind")) == dict(ODD.to_networkx().nodes(data="kind"))
    assert list(network.edges(data="gain")) == [(*edge, 2.5) for edge in ODD.edges]


def test_graphml_stays_well_formed_with_a_control_character_in_a_name():
    assert list(nx.read_graphml(io.BytesIO(write_graphml(MixedGraph(["a\x01"]))))) == ["a\ufffd"]


@pytest.mark.parametrize(
    "content",
    [
        b"sex,body mass\nbody mass,age\n",
        b"\xef\xbb\xbfSource;Target;Weight\r\nsex;body mass;3\r\nage;body mass;1",
        b'# my graph\n\nsex   "body mass"\n"body mass" age\nalone\n',
        "sex\tbody mass\nbody mass\tage".encode("utf-16"),
    ],
)
def test_an_edge_list_is_read_whatever_separates_the_names(content):
    variables = ["sex"], ["body mass", "age", "alone"]
    assert read_edge_list(content, *variables) == MixedGraph(
        *variables, [("sex", "body mass"), ("body mass", "age")]
    )


def test_our_own_table_of_edges_is_an_edge_list():
    content = to_csv(pd.DataFrame(ODD.edges, columns=["from", "to"]).assign(gain=1.5))
    assert read_edge_list(content, ODD.discrete, ODD.continuous) == ODD


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\n", "empty"),
        (b"\x89PNG\xff", "not text"),
        (b"a,x\nq,r", "names q and r, not among"),
        (b"a,b,x", "holds 3 names"),
        (b"a,a", "two different"),
        (b"a,x\nx,b", "forbidden path a – x – b"),
    ],
)
def test_a_bad_edge_list_is_refused_with_its_cause(content, words):
    with pytest.raises(ODMGMError, match=words):
        read_edge_list(content, ["a", "b"], ["x"])


def test_the_published_graphs_give_the_papers_regressions(reference_data):
    graph = read_graphs((reference_data / "covertype" / "graphs.json").read_bytes())["7"].graph
    assert set(graph.parents("X1")) == {"X52", "X54"}
    assert set(graph.parents("X5")) == {"X6", "X10", "X11"}
    assert set(graph.parents("X9")) == {"X2", "X3", "X7", "X8", "X52", "X53"}
