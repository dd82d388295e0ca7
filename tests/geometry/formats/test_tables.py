import numpy as np
import pytest
from drawings import mutants, outcome

from arabesque.geometry import GeometryError
from arabesque.geometry.formats import tables

PINS = [[0, 0], [1200.5, -30.25], [90, 800]]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return tmp_path / "t.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n1200.5,-30.25\n90,800",
        "X;Y\r\n0;0\r\n1.200,5;-30,25\r\n;\r\n90;800\r\n",
        "0 0\r1200,5 −30,25\r  90   800",
        "x\t\ty\n0\t0\n1200.5\t-30.25\n90\t\t800",
        "0\t0\n1200.5  -30.25\n90\t800",
        '"x","y"\n"0","0"\n"1,200.5","-30.25"\n"90","800"',
        'x,y\n0,0\n"1200,5","-30,25"\n90,800',
        "Rose bed, 2024; draft\n\nNote,Y,X\na,0,0\n,-30.25,1200.5\nb c,800,90\nTotal,769.75,1290.5",
        "Rose bed\n0, 0\n1200.5, -30.25\n90, 800\n\nMeasured in May",
        "x (cm) y [m]\n0 0\n120.05 -0.03025\n9 0.8",
        "x_cm,Y in cm\n0,0\n120.05,-3.025\n9,80",
        "x;y\ncm;cm\n0;0\n120,05;-3,025\n9;80",
        "Units: cm\nx,y\n0,0\n120.05,-3.025\n9,80",
        "x,y\n0,0\n1.2005 m,-30.25mm\n9 cm,8e2",
        "# y x\n0 0\n# moved\n-30.25 1200.5\n800 90",
        "sep=|\nEasting|Northing\n0|0\n1200.5|-30.25\n90|800",
        "| x | y |\n|---|---|\n| 0 | 0 |\n| 1200.5 | -30.25 |\n| 90 | 800 |",
        "(0, 0),\n(1200.5, -30.25),\n(90, 800)",
        "A 0 0\nB 1200.5 -30.25\nC 90 800",
        "1,0,0\n2,1200.5,-30.25\n3,90,800",
        "0,0,7\n1200.5,-30.25,7\n90,800,7",
        ",x,y\n0,0,0\n1,1200.5,-30.25\n2,90,800",
        "#,Peg Y,Peg X\n1,0,0\n2,-30.25,1200.5\n3,800,90",
        "Breite (cm);Tiefe (cm)\n0;0\n120,05;-3,025\n9;80",
    ],
)
def test_pins_as_people_write_them_give_the_clean_result(saved, text):
    assert tables.read_pins(saved(text)) == pytest.approx(np.array(PINS))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_names_and_heights_survive_any_encoding(saved, encoding):
    table = tables.read_pin_table(saved('Name,x,y,z\n"Église, ""N""",1,2,3\n\nB,4,5,', encoding))
    assert (table.names, table.z.tolist(), table.lines) == (['Église, "N"', "B"], [3, 0], [2, 4])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,y\n1,2\n1,5,2,5", "line 3: there are 4 cells.*semicolons"),
        ("1,5,2,5\n3,5,4,5", "line 1: it is not clear"),
        ("1,2\n3,4\n5,5,6", "line 3: there are more cells"),
        ("101,5,2\n105,3,4\n107,1,1", "not clear"),
        ("x\ty\n1,200\t5\n7\t8", "line 2: x is '1,200'.*1200 or 1.2000"),
        ("x;y\n1.200;5\n7;8", "line 2: x is '1.200'"),
        ("1O,20\n3,4", "line 1: x is '1O'"),
        ("1 2\n3,4\n5,6", "line 1"),
        ("x,y\n1,2\n3,nan", "line 3: y is 'nan'"),
        ("x,y\n1,2\n3,1e999", "line 3: y .*too large"),
        ("x,y\n1_0,2", "line 2"),
        ("x,y\n#REF!,2\n1,2", "line 2"),
        ("x,y\n1,2\n3", "line 3: y is missing"),
        ('x,y,name\n1,2,"A\n3,4,B', "line 2 opens a quotation"),
        ("x (cm),y\n1,2", "y has no unit"),
        ("x (ells),y (ells)\n1,2", "'ells'"),
        ("x,x,y\n1,2,3", "two columns"),
        ("name,x\nA,2", "name' stands where x"),
        ("x\n1\n2", "no column named y"),
        ("x,0,40,0\ny,0,0,30", "line 1: x, y stand in rows"),
        ("x,y\n", "no rows"),
        ("\n \n", "empty"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_doubtful_pins_are_refused_with_the_line_and_the_cause(saved, text, cause):
    with pytest.raises(GeometryError, match=cause):
        tables.read_pins(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "20,0\n45,30",
        "Height;Radius\n0;20\n30;45",
        "height (z),radius (x)\n0,20\n30,45",
        "z,Outer Diameter\n0,40\n30,90",
        "x,y,z\n20,0,0\n45,0,30",
        "20 0 0\n45 0 30",
        "x,y\n20,0\n45,30",
    ],
)
def test_profile_columns_go_by_several_names(saved, text):
    assert tables.read_profile(saved(text)).tolist() == [[20, 0], [45, 30]]


def test_profile_weights_default_to_one(saved):
    assert tables.read_profile_table(saved("x (cm),z (cm),weight\n2,0,\n4,3,0.5")).weights.tolist() == [1, 0.5]


def circles(parents, names=None):
    rows = [f"{k},0,1,{parent},{names[k] if names else ''}" for k, parent in enumerate(parents.split(","))]
    return "\n".join(["x,y,radius,parent,id", *rows])


@pytest.mark.parametrize(
    ("parents", "names"),
    [
        (",0,1,1", None),
        ("-1,1,2,2", None),
        ("0,1,2,2", None),
        ("none,0.0,1.0,1.0", None),
        (",A,b,B", "abcd"),
        (",3,1,1", "3124"),
        ("0,1,2,2", "1234"),
        (",1,2,2", "abcd"),
        ("#N/A,a,b,b", "abcd"),
    ],
)
def test_parents_count_from_zero_or_one_or_go_by_name(saved, parents, names):
    assert tables.read_circles(saved(circles(parents, names))).parents.tolist() == [-1, 0, 1, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (circles("0,0,1,2"), "line 3: .*from 0 and from 1"),
        (circles(",0,7"), "line 4: the parent is 7"),
        (circles(",c,b", "abc"), "line 3: .*own ancestor"),
        (circles(",root", "ab"), "line 3: no circle is named 'root'"),
        (circles(",a,a", "aab"), "line 3: line 2 is named 'a' too"),
        ("x,y,radius,parent\n0,0,-1,", "line 2: the radius must be positive"),
        ("x,y,radius,parent,kind\n0,0,1,,z", "line 2: kind is 'z'"),
        ("x,y,radius\n0,0,1", "no column named parent"),
    ],
)
def test_doubtful_circles_are_refused(saved, text, cause):
    with pytest.raises(GeometryError, match=cause):
        tables.read_circles(saved(text))


def test_circles_keep_their_options(saved):
    table = tables.read_circles(saved("x;y;diameter;parent;Kind;Mirror;Start\n0;0;8\n9;1;3;0;S;yes;90°"))
    assert table.circles.tolist() == [[0, 0, 4], [9, 1, 1.5]]
    assert (table.kinds, table.mirrors.tolist(), table.starts) == (["auto", "s"], [False, True], [None, np.pi / 2])


def test_general_table_has_named_text_columns_and_lines(saved):
    table = tables.read_table(saved("Orders\n\nOutput;Wall Thickness (cm)\nmy vase.stl;0,2\n\nb.stl;"))
    assert table.columns == {"output": ["my vase.stl", "b.stl"], "wall_thickness": ["0,2", ""]}
    assert (table.lines, table.lengths("wall_thickness", blank=0).tolist()) == ([4, 6], [[2], [0]])


@pytest.mark.parametrize("read", [tables.read_pin_table, tables.read_profile, tables.read_circles, tables.read_table])
def test_damaged_tables_give_a_result_or_a_refusal(saved, read):
    words = [*',;\t\n "#-.()|²٣e', "1e999", "cm", "sep=", "nan", "\n\n", "x"]
    samples = ["Bed\nx (mm),y,radius,parent,id\n0,0,4,,a\n9.5,1,2,a,b\n", "1 2\n3,5 4\n", "0;0;4\n9;1;2;0\n"]
    results = [outcome(read, saved(text)) for sample in samples for text in mutants(sample, words, 250)]
    assert 5 < sum(result is None for result in results) < len(results) - 50
