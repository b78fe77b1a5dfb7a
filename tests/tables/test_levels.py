import pandas as pd
import pytest

from odmgm_core.tables.levels import Levels


def names(values, match_case=None):
    return Levels.of(pd.Series(values), match_case).names


@pytest.mark.parametrize(
    "spellings",
    [
        ["male", "male", "Male", " MALE ", "male.", "ｍａｌｅ"],
        ["3", "3.0", "3.00", 3.0],
        ["type A", "type A", "type\u00a0A", "typeA"],
        ["é", "e\u0301"],
    ],
)
def test_spellings_of_one_level_merge_under_the_commonest(spellings):
    assert names(spellings) == (spellings[0],)


@pytest.mark.parametrize(
    "levels",
    [["AA", "Aa", "aa"], ["AA", "aa"], ["DCe", "DcE", "dce"], ["1 12", "11 2"], ["A+", "A-"], ["0", "0?"]],
)
def test_differences_that_carry_meaning_are_kept(levels):
    assert sorted(names(levels)) == sorted(levels)


def test_the_user_decides_whether_case_counts():
    assert len(names(["a", "A"], match_case=True)) == 2
    assert len(names(["AA", "Aa", "aa"], match_case=False)) == 1


def test_levels_come_in_natural_order():
    assert names(["stage 10", "10", "stage 2", "9", "-1"]) == ("-1", "9", "10", "stage 2", "stage 10")


def test_unknown_levels_follow_the_known():
    codes, all_names = Levels.of(pd.Series(["B", "O"])).encode(pd.Series(["o", None, "AB", " "]))
    assert (codes.tolist(), all_names) == ([1, -1, 2, -1], ("B", "O", "AB"))
