import os
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arabesque.cli.batching import pool
from arabesque.cli.batching.variants import file_stem, parse_seeds
from arabesque.geometry.formats import write_whole

SQUARE = '<svg width="{0}mm" height="{0}mm" viewBox="0 0 9 9"><rect width="9" height="9"/></svg>'


@pytest.fixture
def batch(cli):
    """Run a batch from a table's text, in this process unless told otherwise."""

    def run(table, *words, name="rows.csv"):
        Path(name).write_text(table, "utf-8")
        return cli("batch", "--table", name, "-o", "out", "--jobs", 1, *words)

    return run


def files():
    return sorted(path.name for path in Path("out").iterdir() if path.name not in (".batch", "contact-sheet.svg"))


def captions():
    return [text.text for text in ElementTree.parse("out/contact-sheet.svg").iterfind(".//{*}text")]


def same_as(cli, name, *words):
    alone = Path(name)
    assert cli(*words, "-o", alone)[0] == 0
    return alone.read_bytes() == Path("out", name).read_bytes()


@pytest.mark.parametrize("jobs", [1, 2])
def test_bad_rows_are_reported_by_line_and_the_rest_are_the_commands_own_files(batch, cli, jobs):
    table = "name,a,pairs\none,50,\n\nwide,50,40\nword,fifty,4\nhalf,50,2.5\nlong,50,4,7\nnan,nan,4\ntwo,60,3\n"
    status, out, err = batch(table, "flower", "--b", 15, "--c", 20, "--pairs", 5, "--jobs", jobs)
    assert status == 1 and "2 made, 0 up to date, 5 failed" in out and files() == ["one.svg", "two.svg"]
    causes = {4: "overlap", 5: "'fifty'", 6: "'2.5'", 7: "4 cells", 8: "finite"}
    for said, (line, cause) in zip(sorted(err.splitlines()), causes.items(), strict=True):
        assert f"rows.csv, line {line}: " in said and cause in said
    assert same_as(cli, "one.svg", "flower", "--a", 50, "--b", 15, "--c", 20, "--pairs", 5)
    assert same_as(cli, "two.svg", "flower", "--a", 60, "--b", 15, "--c", 20, "--pairs", 3)
    assert {"one", "wide", "two", "rows.csv, line 4", "a 60 · pairs 3"} <= set(captions())


def test_second_run_makes_only_what_changed_or_was_lost(batch):
    batch("a\n50\n60\n70\n", "flower")
    sheet = Path("out/contact-sheet.svg").read_bytes()
    for name in files():
        os.utime(f"out/{name}", (1, 1))
    assert "0 made, 3 up" in batch("a\n50\n60\n70\n", "flower")[1]
    assert [Path("out", name).stat().st_mtime for name in files()] == [1, 1, 1]
    assert Path("out/contact-sheet.svg").read_bytes() == sheet
    assert "1 made, 3 up" in batch("a\n55\n50\n60\n70\n", "flower")[1]
    Path("out/flower_a-50.svg").unlink()
    Path("out/flower_a-60.svg").write_text("cut off")
    Path("out/.batch/flower_a-70.svg.json").write_text("[")
    assert "3 made, 1 up" in batch("a\n55\n50\n60\n70\n", "flower")[1]
    assert "1 made" in batch("a\n50\n", "flower", "--pairs", 3)[1]
    assert "1 made" in batch("a\n50\n", "flower", "--pairs", 3, "--force")[1]


def test_files_are_found_beside_the_table_and_their_changes_count(batch):
    Path("job").mkdir()
    Path("job/a.csv").write_text("x,y\n0,0\n40,0\n")
    Path("job/b.csv").write_text("x,y\n0,0\n")
    table, words = "name,file,slack\na,a.csv,\nb,b.csv,30\n", ("gardener", "--slack", 20, "--plan", "plan.svg")
    assert batch(table, *words, name="job/rows.csv")[0] == 0
    assert files() == ["a-plan.svg", "a.svg", "b-plan.svg", "b.svg"] and "30 × 30 mm" in captions()
    Path("job/a.csv").write_text("x,y\n0,0\n50,0\n")
    assert "1 made, 1 up" in batch(table, *words, name="job/rows.csv")[1]


def test_each_variant_gets_its_own_cut_lists(batch):
    words = "scroll", "--preset", "volute", "--cut-list", "bars.csv", "--cut-list=shop.svg"
    assert batch("name,width\na,3\nb,5\n", *words)[0] == 0
    assert files() == ["a-bars.csv", "a-shop.svg", "a.svg", "b-bars.csv", "b-shop.svg", "b.svg"]
    assert not Path("bars.csv").exists() and not Path("shop.svg").exists()


def test_each_variant_gets_its_own_saucer(batch):
    words = "vase", "--preset", "planter", "--tolerance", 1, "--saucer", "saucer.stl", "--format", "stl"
    assert batch("name,height\na,60\nb,80\n", *words)[0] == 0
    assert {"a-saucer.stl", "b-saucer.stl"} <= set(files()) and not Path("saucer.stl").exists()


def test_drawing_that_a_grammar_names_is_an_input(batch):
    Path("g.toml").write_text('start = "s.svg"\n[[rule]]\nleft = "s.svg"\nright = ["s.svg", { circle = 1 }]')
    for side, said in ((20, "1 made"), (20, "1 up"), (30, "1 made")):
        Path("s.svg").write_text(SQUARE.format(side))
        assert said in batch("grammar\ng.toml\n", "apply")[1]


def test_seeds_multiply_the_rows(batch, cli):
    assert batch("name,steps\nfew,1\n", "apply", "truchet", "--seeds", "1-2,7")[0] == 0
    assert files() == ["few_seed-1.svg", "few_seed-2.svg", "few_seed-7.svg"]
    assert same_as(cli, "few_seed-7.svg", "apply", "truchet", "--steps", 1, "--seed", 7)
    assert parse_seeds("3, 1..3,9") == [3, 1, 2, 9]


def test_spreadsheets_units_commas_and_switches_are_read(batch, cli):
    table = "Name;Height (cm);Twist (deg);Open Bottom;Note\nshade;7,5;10°;YES;for the hall\n"
    shared = "--preset", "lampshade", "--wall", 0, "--tolerance", 0.5
    assert batch(table, "vase", *shared, "--format", "3mf")[0] == 0
    assert same_as(cli, "shade.3mf", "vase", *shared, "--height", 75, "--twist", 10, "--open-bottom")
    assert len(ElementTree.parse("out/contact-sheet.svg").findall(".//{*}image")) == 1


def test_table_text_stays_text(batch):
    names = ["../up", "<b>&amp;", "--help", "$(date) {0} %s", "con", "Ünï 花"]
    assert batch("name,a\n" + "".join(f"{name},50\n" for name in names), "flower")[0] == 0
    assert set(names) <= set(captions()) and sorted(Path().iterdir()) == [Path("out"), Path("rows.csv")]
    assert set(files()) == {f"{n}.svg" for n in ("_up", "_b_&amp;", "--help", "$(date) {0} %s", "con_", "Ünï 花")}
    status, _, err = batch("grammar\n--help\nkoch -o x.svg\n", "apply")
    assert status == 1 and err.count("Cannot read") == 2


@given(st.text(max_size=300))
def test_any_text_gives_one_portable_file_name(text):
    stem = file_stem(text)
    assert 0 < len(stem.encode()) <= 120 and stem.isprintable() and stem == stem.strip(". ")
    assert not set(stem) & set('<>:"/\\|?*')


def test_no_row_replaces_another_the_sheet_or_an_input(batch):
    Path("out").mkdir()
    Path("out/pond.svg").write_text(SQUARE.format(20))
    table = "name,slack\nbed,5\nBED,6\ncontact-sheet,7\npond,8\n"
    status, out, err = batch(table, "gardener", "out/pond.svg")
    assert status == 1 and "1 made" in out and Path("out/pond.svg").read_text() == SQUARE.format(20)
    assert all(owner in err for owner in ("file of rows.csv, line 2", "the contact sheet", "an input"))


@pytest.mark.parametrize(
    ("table", "words", "cause"),
    [
        ("a,pears\n50,4\n", "flower", "use pairs"),
        ("a,output\n50,x.svg\n", "flower", "is no flag"),
        ("a,a\n50,60\n", "flower", "two columns"),
        ("50,4\n", "flower", "no header"),
        ("a,pairs\n", "flower", "no rows"),
        ("a\n50\n60\n", "flower --wall 2", "unrecognized"),
        ("a\n50\n", "flower --seeds 1-3", "no seed"),
        ("a\n50\n", "flower --format stl", "svg, dxf"),
        ("a\n50\n", "flower --jobs 0", "at least 1"),
        ("a\n50\n", "flower --jobs many", "invalid int"),
        ("a\n50\n", "flower -o out.svg", "a folder"),
        ("a\n50\n", "flower -o rows.csv", "Cannot make the folder"),
        ("a\n50\n", "flower --sheet sheet.png", ".svg"),
        ("a\n50\n", "batch", "invalid choice"),
        ("steps\n1\n", "apply koch --seeds 9-1", "rising range"),
        ("steps\n1\n", "apply koch --seeds 1-99999999999", "limit is 10,000"),
    ],
)
def test_batch_that_cannot_start_says_why_and_writes_nothing(batch, table, words, cause):
    status, _, err = batch(table, *words.split())
    assert status == 2 and cause in err and err.count("\n") == 1
    assert list(Path().iterdir()) == [Path("rows.csv")]


def test_dead_worker_costs_only_its_own_row(batch, monkeypatch):
    starts = [lambda: subprocess.Popen([sys.executable, "-c", "input()"], stdin=-1, stdout=-1, text=True)]
    real = pool._started
    monkeypatch.setattr(pool, "_started", lambda: (starts.pop() if starts else real)())
    status, out, err = batch("a\n50\n60\n70\n", "flower", "--jobs", 2)
    assert status == 1 and "2 made" in out and err.count("process stopped") == 1


def test_interrupted_batch_keeps_what_it_finished(batch, monkeypatch):
    def make_one(*task, real=pool.make):
        if files():
            raise KeyboardInterrupt
        return real(*task)

    with monkeypatch.context() as patch:
        patch.setattr(pool, "make", make_one)
        assert batch("a\n50\n60\n", "flower")[0] == 130
    assert "1 made, 1 up" in batch("a\n50\n60\n", "flower")[1]


def test_files_that_the_batch_did_not_make_are_kept_beside_the_new_ones(batch):
    Path("out").mkdir()
    for name in ("one.svg", "contact-sheet.svg"):
        Path("out", name).write_text("mine")
    status, _, message = batch("name,a\none,50\ntwo,60\n", "flower")
    assert (status, "one.old.svg" in message, "contact-sheet.old.svg" in message) == (0, True, True)
    Path("out/two.svg").write_text("edited")
    batch("name,a\none,70\ntwo,80\n", "flower", "--jobs", 2)
    old = {path.name: path.read_text() for path in Path("out").glob("*.old*")}
    assert old == {"one.old.svg": "mine", "contact-sheet.old.svg": "mine", "two.old.svg": "edited"}


@pytest.mark.parametrize("table", ["name,a\np,50\nq,60\nTotal,110\n", "a,name\n50,p\n60,q\n\n110,SUM:\n"])
def test_a_total_is_no_variant(batch, table):
    assert "total" in batch(table, "flower")[2]
    assert files() == ["p.svg", "q.svg"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_the_drafts_of_killed_workers_are_removed(batch, monkeypatch, stop):
    def killed(argv, _):
        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", lambda *_: None)
            patch.setattr(Path, "unlink", lambda *_: None)
            write_whole(argv[-1].partition("=")[2], "half")
        assert len(files()) == 1
        signal.raise_signal(stop)

    monkeypatch.setattr(pool, "make", killed)
    # A shell has its background jobs ignore Ctrl+C.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    status = batch("a\n50\n", "flower")[0]
    signal.signal(signal.SIGINT, inherited)
    assert (status, files()) == (130, [])


def test_a_name_fits_the_encoding_of_file_names(monkeypatch):
    monkeypatch.setattr(sys, "getfilesystemencoding", lambda: "ascii")
    assert file_stem("Zoë") == "Zo_xeb"
