"""The lessons of the learn page. Each draws its panel, and returns the scene with what it points at."""

from dataclasses import replace
from itertools import combinations, pairwise

import streamlit as st

from dashboard.figures.style import BLUE, FAINT, GREEN, PURPLE, SKY, VERMILION
from dashboard.graph_editor.scene import STAR, Mark, Scene, repair_marks, witness_mark
from dashboard.widgets import learn_controls
from dashboard.widgets.graph_formulas import braces, clique_table, factorisation_latex, regression_latex
from dashboard.widgets.text import bullets, say
from odmgm_core.errors import listing
from odmgm_core.graphs.decomposability import Witness, find_witness
from odmgm_core.graphs.edits import Edit, repair
from odmgm_core.graphs.independence import separation
from odmgm_core.graphs.mixed_graph import MixedGraph
from odmgm_core.graphs.numbering import maximum_cardinality_search
from odmgm_core.graphs.unchecked import edge_name

_STEP = "learn step"


def decomposability(scene: Scene) -> Scene:
    witness = find_witness(scene.graph)
    if witness is None:
        say("A mixed graph is decomposable when it meets two conditions, and this one meets both.")
        bullets(
            [
                "It is triangulated: each cycle of four or more vertices has a chord, an edge across it.",
                "It has no forbidden path: one that links two discrete vertices that share no edge, "
                "through continuous vertices alone.",
            ]
        )
        say(
            "The model then splits into one small table or regression per variable, each fitted in closed "
            "form. The outlier test adds up one term from each."
        )
        say(
            "The star graph folds the two conditions into one. Join an extra vertex, the star, to every "
            "discrete vertex: the graph is decomposable exactly when the result is triangulated.",
            "caption",
        )
        return scene

    _explain(witness, scene.star)
    further = repair(scene.graph, Edit())
    st.button(
        f"Repair: {further}",
        type="primary",
        on_click=lambda: learn_controls.show(learn_controls.sandbox().edited(further)),
    )
    mark = witness_mark(witness)
    if scene.star and witness.kind == "path":
        through_star = ((witness.vertices[0], STAR), (witness.vertices[-1], STAR))
        mark = replace(mark, meaning="cycle with no chord", edges=mark.edges + through_star)
    return replace(scene, marks=(mark, *repair_marks(further.add, further.remove)))


def _explain(witness: Witness, star: bool) -> None:
    first, *inner, last = witness.vertices
    if witness.kind == "cycle":
        say("It is not triangulated.", "heading")
        say(
            f"Number {listing(witness.vertices)} in any order. Whichever comes last has two earlier "
            "neighbours on the cycle that share no edge. So the model does not split into one piece per "
            "variable, and can be fitted only by iteration."
        )
        return
    say("It is triangulated, but that is not enough.", "heading")
    say(
        f"No cycle lacks a chord. Yet the discrete {first} and {last} are linked through the continuous "
        f"{listing(inner)}. Averaging over {listing(inner)} leaves {first} and {last} dependent, in a way "
        "that no plain table of counts describes. So the model does not split into a table for the "
        "discrete variables and regressions for the others."
    )
    say(
        f"In the star graph the path closes into the cycle {edge_name([STAR, *witness.vertices, STAR])}, "
        "which has no chord."
        if star
        else "Switch on the star graph to see the path close into a cycle with no chord.",
        "caption",
    )


def numbering(scene: Scene) -> Scene:
    graph = scene.graph
    steps = list(maximum_cardinality_search(graph).items())
    say(
        "Maximum cardinality search numbers the discrete vertices first. It always takes the vertex with "
        "most numbered neighbours, which become its parents."
    )
    step = min(st.session_state.get(_STEP, 0), len(steps))
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, target in [("Start again", 0), ("Back", step - 1), ("Next", step + 1)]:
            st.button(
                label,
                type="primary" if target > step else "secondary",
                disabled=target == step or not 0 <= target <= len(steps),
                on_click=st.session_state.update,
                args=[{_STEP: target}],
            )
        say(f"Step {step} of {len(steps)}")

    done = dict(steps[:step])
    notes = {name: f"({len(graph.neighbours[name] & done.keys())})" for name in graph.vertices}
    notes |= {name: f"#{number}" for number, name in enumerate(done, 1)}
    say("On the graph, # is a vertex's number, and ( ) counts its numbered neighbours.", "caption")
    if not done:
        return replace(scene, notes=notes)

    vertex, parents = steps[step - 1]
    missing = tuple(pair for pair in combinations(parents, 2) if not graph.has_edge(*pair))
    bullets([f"#{number} {name}: parents {braces(done[name])}" for number, name in enumerate(done, 1)])
    if missing:
        lacking = listing(map(edge_name, missing))
        say(
            f"The parents of {vertex} are not all joined: they lack {lacking}. The search has failed.",
            "error",
        )
    elif step == len(steps) and all(map(graph.is_complete, done.values())):
        say("Each vertex's parents are all joined to one another: the numbering is perfect.", "success")
    marks = (
        Mark("numbered", FAINT, vertices=tuple(done)),
        Mark("this step", PURPLE, vertices=(vertex,)),
        Mark("its parents", SKY, vertices=parents, edges=tuple((parent, vertex) for parent in parents)),
        Mark("missing", VERMILION, dashed=True, edges=missing),
    )
    return replace(scene, notes=notes, marks=marks)


def cliques(scene: Scene) -> Scene:
    graph = decomposable_graph(scene, "a sequence of cliques and a factorisation")
    if graph is None:
        return scene
    say(
        "A clique's separator is what it shares with all earlier cliques. That always lies within a single "
        "one of them: the running intersection property."
    )
    st.dataframe(clique_table(graph), hide_index=True, placeholder="", row_height=28)
    say("So the joint density p is the cliques' marginals, divided by the separators':")
    st.latex(factorisation_latex(graph))
    say(
        "Or, along the numbering, a table per discrete variable and a normal regression φ per continuous one:"
    )
    st.latex(regression_latex(graph))
    return scene


def independence(scene: Scene) -> Scene:
    graph = scene.graph
    say("Is A independent of B given C? It is if every path from A to B passes through C.")
    chosen: list[list[str]] = []
    for label, column in zip("ABC", st.columns(3), strict=True):
        free = sorted(set(graph.vertices).difference(*chosen))
        chosen.append(
            column.multiselect(label, free, key=f"learn {label}", placeholder="None", persist_state="session")
        )
    first, second, given = chosen
    marks = [
        Mark(label, colour, vertices=tuple(names))
        for label, colour, names in zip("ABC", (BLUE, PURPLE, GREEN), chosen, strict=True)
    ]
    if not first or not second:
        say("Choose at least one vertex for A and one for B. C may be empty.", "caption")
        return replace(scene, marks=tuple(marks))

    answer = separation(graph, first, second, given)
    claim = f"{braces(first)} is independent of {braces(second)}" + (
        f" given {braces(given)}" if given else ""
    )
    if answer.independent:
        reason = (
            f"Every path between them passes through the separating set {braces(answer.separator or ())}."
        )
        say(f"Yes: {claim}. {reason if answer.separator else 'No path links them.'}", "success")
    else:
        avoids = f", which avoids {braces(given)}" if given else ""
        say(
            f"No: the graph does not imply that {claim}. "
            f"The path {edge_name(answer.path)} links them{avoids}.",
            "warning",
        )
        say(
            f"Given {braces(answer.separator)} they would be independent."
            if answer.separator
            else "They share an edge, so no set separates them."
        )
        marks.append(Mark("connecting path", VERMILION, edges=tuple(pairwise(answer.path))))
    return replace(scene, marks=tuple(marks))


def decomposable_graph(scene: Scene, what: str) -> MixedGraph | None:
    """The scene's graph if it is decomposable and not empty. Otherwise says that `what` needs one."""
    graph = scene.graph
    if not graph.vertices:
        say("Add a vertex first.", "info")
    elif find_witness(graph):
        say(f"Only a decomposable graph gives {what}. The first tab shows how to repair this one.", "info")
    else:
        return MixedGraph(graph.discrete, graph.continuous, graph.edges)
    return None
