import pytest

from odmgm_core.errors import ODMGMError


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *(
            (name, "Zürich, 東京")
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("cp1252", "employé, Zürich, 5 µg, 37 °C"),
        ("cp1252", "Århus, København, Næstved"),
        ("cp1252", "São Paulo, Conceição"),
        ("mac_roman", "employé, Zürich, Málaga"),
        ("cp850", "Größe, Zürich, Köln, März"),
        ("cp1250", "Łódź, Gdańsk, mężczyzna"),
        ("cp1251", "мужской, женский, Москва, здоров"),
        ("cp1253", "άνδρας, γυναίκα, Αθήνα, υγιής"),
        ("cp932", "男性, 女性, カテゴリー, 東京都, なし"),
        ("gb18030", "男性, 女性, 北京市, 正常, 诊断结果"),
        ("cp949", "남성, 여성, 서울특별시, 정상"),
    ],
)
def test_usual_encodings_are_detected(read, encoding, words):
    entries = words.split(", ")
    text = "place,x\n" + "".join(f"{entry},{i}.5\n" for i, entry in enumerate(entries))
    table = read(text.encode(encoding))
    assert table.frame["place"].tolist() == entries
    assert bool(table.warnings) != encoding.startswith("utf")


def test_a_given_encoding_is_used(read):
    table = read("place,x\nİzmir,1\n".encode("cp1254"), encoding="cp1254")
    assert (table.frame["place"][0], table.warnings) == ("İzmir", ())


def test_a_foreign_byte_in_utf8_is_refused_with_its_line(read):
    with pytest.raises(ODMGMError, match="line 4"):
        read("place,x\nZürich,1\nKöln,2\n".encode() + "Genève,3\n".encode("cp1252"))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_line_end_will_do(read, end):
    assert read(end.join(["g,x", "a,1", "b,2"])).frame["x"].tolist() == [1, 2]


def test_null_padding_is_no_part_of_an_entry(read):
    assert read("group,x\ncase\0\0,1\ncontrol,2\n").frame["group"].tolist() == ["case", "control"]
