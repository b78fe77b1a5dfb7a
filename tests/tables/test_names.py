import pytest

from odmgm_core.errors import ODMGMError
from odmgm_core.tables.names import match_names, require, suggests_id, unique


def test_a_numbered_repeat_avoids_names_that_are_taken():
    assert unique(["a", "a", "a (2)"]) == ["a", "a (3)", "a (2)"]


def test_names_match_despite_case_and_spacing_unless_that_is_ambiguous():
    assert match_names(["body mass", "ph"], ["Body_Mass", "PH", "pH"]) == {"body mass": "Body_Mass"}


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(ODMGMError, match='Did you mean "species"'):
        require("Specie", ["species", "island"], "The table")


def test_only_names_of_identifiers_suggest_one():
    assert all(map(suggests_id, ["PatientID", "sample_no", "#", "row name"]))
    assert not any(map(suggests_id, ["lipid", "acid", "%", "number of children"]))
