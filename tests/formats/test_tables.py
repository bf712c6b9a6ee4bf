"""Data sheets as people write them: each is read rightly, or gets a message that names the cause."""

import math

import pytest

import faultlens
from applying import apply_edits

YEAR = 8760


def mean_between_tests(rate, interval):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


# 400 FIT, tested every two years.
USUAL = mean_between_tests(4e-7, 2 * YEAR)


@pytest.fixture
def load(tmp_path):
    def read(table, more="", encoding="utf-8"):
        (tmp_path / "d.csv").write_bytes(table.encode(encoding))
        (tmp_path / "m.ft").write_text(
            f'toplevel P; mission 4 y; measure avg; import "d.csv"; {more}', encoding="utf-8"
        )
        return faultlens.load(tmp_path / "m.ft")

    return read


def problems(model):
    return [each for each in faultlens.check(model) if each.severity != "note"]


@pytest.mark.parametrize(
    "table",
    [
        "name,Failure rate [1/h],Test interval (h)\nP,4e-7,17520",
        "Tag,λDU (FIT),TI [yr]\nP,400,2",
        "Tag No.;Ausfallrate (10⁻⁶/h);Prüfintervall [Monate]\nP;0,4;24",
        "Variant|MTBF_HRS|Proof test every (days)\nP|2500000|730",
        "Name,Study of pumps,\n\nname,lambda (FIT),test (y)\nP,400,2",
        "name,lambda,test\nP,0.4 per million hours,2 yrs",
        "name,lambda,test\nP,4×10⁻⁷ h⁻¹,2 y",
        "name,lambda,test\nP,4e-7 h^-1,2 y",
        "name,lambda (FIT),test,unit\nP,400,2,years",
        "name,Failure rate,Rate unit,test,Interval unit\nP,400,FIT,24,months",
        "name,mttf,test\nunit,h,y\nP,2.5e6,2",
        "Device,Failure rates (FIT),,Test\n,λSU,λDU,[a]\nP,90,400,2",
        "name,lambda (FIT),test (y),mttr,first\nP,400,2,N/A,–",
        "name,description,lambda (FIT),test (y)\nP,Sticks,400,2\n,Total,400,",
        'name,lambda (FIT),test (h)\nQ,"1,250.5",1\nP,400,"17,520"',
        "name\tlambda (FIT)\ttest (h)\nQ\t1.250.000\t1\nP\t400\t17.520",
        "name,lambda （FIT）,test (y),PTC\nP,400,2,\nUnused,5,,90%\nTotal,405,2,190%",
        "Tag,Failure rate (x10^-6),TI\n,1/h,y\nP,0.4,2",
        "Tag,Failure rate (1/y) (x10^-3),TI (y)\nP,3.504,2",
        "Tag,Failure rate,,TI\nTag,DU,SU,TI\nTag,FIT,FIT,y\nP,400,7,2",
        "name,mttf,test,unit\nP,2500000,17520,A",
        "name,MTTF_D (h),test (y),Unit\nP,2500000,2,Unit 3",
    ],
)
@pytest.mark.parametrize("saved", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_sheet_is_read_without_a_doubt(load, table, saved):
    model = load(table if saved == "utf-8" else table.replace("\n", "\r\n\r\n") + "\r\n", encoding=saved)
    assert (faultlens.figure(model).value, problems(model)) == (pytest.approx(USUAL, rel=1e-6), [])


def test_a_coverage_under_another_heading_is_read(load):
    found, stated = (
        load("name,lambda (FIT),test (y),PTC\nP,400,2,70%"),
        load("name", "P lambda=4e-7 test=2 y coverage=0.7;"),
    )
    assert faultlens.figure(found).value == faultlens.figure(stated).value > USUAL


@pytest.mark.parametrize(
    "table", ["Tag,Failure rate\nP,2e-4 per demand", "Tag,lambda,Unit\nP,2e-4,/demand", "Tag,prob,Unit\nP,2e-4,/d"]
)
def test_a_rate_per_demand_is_a_probability(load, table):
    assert faultlens.figure(load(table)).value == pytest.approx(2e-4)


def test_a_padded_exponent_keeps_the_scale_of_its_heading(load):
    padded, plain = (load(f"name,lambda (1e-6/h)\nP,{each}") for each in ("1e0000001", "10"))
    assert faultlens.figure(padded).value == faultlens.figure(plain).value


def test_a_table_of_cafta(load):
    model = load("NAME,Prob,C,FACTOR,DESC\nP,0.003,0,0.003,Sticks\nOff,0,0,0,Unused\nNew,-1,,,Later", "G or Off New;")
    assert [faultlens.figure(model, name).value for name in ("P", "Off", "New")] == [0.003, 0, None]


@pytest.mark.parametrize(
    ("table", "code", "said"),
    [
        ("name,MTTF_D\nP,90000", "ambiguous-value", "dangerous"),
        ("name\tlambda (FIT)\nP\t1.400", "ambiguous-value", "1400 or 1.4000"),
        ("name,lambda (FIT),Test interval\nP,400,12", "ambiguous-value", "in hours"),
        ("name,Failure rate\nP,0.02", "ambiguous-value", "per hour"),
        ("name,lambda (FIT),test (y),PTC (%)\nP,400,1,0.9", "ambiguous-value", "If 90% is meant"),
        ("name,lambda (FIT),Quantity\nP,400,4", "unread-data", "`Quantity`"),
        ("name,λDU (FIT),λDD (FIT)\nP,400,900", "unread-data", "an event of their own"),
        ("name,lambda (FIT),PFD\nP,400,0.1", "unread-data", "that alone is read"),
        ("name,prob,Failure rate (per km)\nP,0.1,4", "unread-data", "`per km` is no unit"),
        ("name,Mean,Std Dev\nP,2.9e-3,6e-4", "ambiguous-value", "call it `prob`"),
        ("name,prob,Std Dev\nP,2.9e-3,6e-4", "unread-data", "`Std Dev`"),
        ("Proof test interval (years):,1\nTag,λDU (FIT)\nP,500", "unread-data", "in a column `test`"),
        ("Tag,λDU (FIT)\nP,500\nNote: MTTR is 8 h", "unread-data", "in a column `mttr`"),
        ("Tag,Failure rate,Units\nP,2e-4,/d", "ambiguous-value", "`per demand`"),
        ("Tag,lambda (FIT),Surveillance\nP,500,Monthly", "unread-data", "`Surveillance`"),
        ("Tag,lambda (FIT),test\nP,500,Monthly", "unknown-parameter", "it is `1 mo`"),
        ("Tag,λD (FIT),DC (%)\nP,500,90", "unread-data", "is not `coverage`"),
        ("Tag,Dangerous (%),λD (FIT)\nP,40,500", "unread-data", "`Dangerous (%)`"),
        ("name,lambda,Repair\nP,1e-5,12", "unlikely-value", "a repair in 5 minutes"),
        ("name,lambda (FIT)\nP,4e-7", "unlikely-value", "per hour already"),
        ("name,λDU (FIT),MTTR (h)\nP,400,8", "unlikely-value", "no `test`"),
        ("name,lambda\nP,3.5*10-7", "invalid-value", "Did you mean 3.5e-7?"),
        ("name,lambda,test,first\nP,1e-7,8760,2024-11-05", "invalid-value", "is a date"),
        ("name,lambda,test,first\nP,1e-7,8760,5/11/2024", "invalid-value", "is a date"),
        ("name,lambda\nP,#REF!", "invalid-value", "the error `#REF!`"),
        ("name,mttf,test,unit\nP,9000,200,y", "invalid-value", "may be for `mttf` or for `test`"),
        ("name,lambda (FIT),test (h),unit\nP,400,2,year", "invalid-value", "does not fit"),
        ("Tag,Failure rate (1/h),Source,Unit\nP,5e-4,OREDA,1/y", "invalid-value", "does not fit"),
        ("Tag,MTBF (x1000),prob\n,h,\nP,5000,0.1", "unread-data", "`x1000` is no unit"),
        ("All values in years\nTag,MTBF\nP,2500", "ambiguous-value", "row 1 says"),
        (",x 10^-3\nTag,PFD\nP,0.5", "ambiguous-value", "row 1 says"),
        ("Tag,lambda\nP,5e-4\nNote: all rates are per year", "ambiguous-value", "row 3 says"),
        ("Tag,Failure rate,Unit\nP,2e-4,per cycle", "ambiguous-value", "per cycle"),
        (",,Test interval (months),\nTag,lambda,TI,MTTR\nP,4e-7,24,8", "ambiguous-value", "`MTTR` has no unit"),
        ("name,prob\nP,0.1\nTotal loss,0.1\nTotal loss,0.2", "duplicate-definition", "twice"),
        ("name,mttf\nunit,h\nP,9000\nunit,y\nQ,9000", "invalid-value", "right under the header"),
        ("Tag,MTBF,\nP,2500,yr", "ambiguous-value", "“yr”"),
        ("Tag,lambda,MTTR\nP,1e-5,24-8", "ambiguous-value", "not as a range"),
        ("Tag,prob,Qty\nP,0.1,1\nQ,0.1,2\nR,0.1,3", "unread-data", "`Qty`"),
        ("name,test (y)\nP,2", "invalid-value", "in the model, as in `P lambda=…;`"),
        ("name,Exposure (yr),Frequency (/yr)\nP,125,0.028", "unread-data", "only beside a failure rate"),
    ],
)
def test_a_doubt_is_named(load, table, code, said):
    (found,) = problems(load(table))
    assert found.code == code and said in found.message and found.file.endswith("d.csv")


@pytest.fixture
def opened(load, client, tmp_path):
    """Opens a table and the model that imports it, and waits for the diagnostics."""

    def both(table):
        load(table)
        model = client.open((tmp_path / "m.ft").read_text(encoding="utf-8"), (tmp_path / "m.ft").as_uri())
        buffer = client.open(table, (tmp_path / "d.csv").as_uri())
        model.diagnostics()
        return model, buffer

    return both


def test_the_editor_offers_the_fixes_of_a_table(load, opened):
    table = "name,lambda (FIT),Test interval\nP,400,2"
    model, buffer = opened(table)
    actions = model.actions("import")
    assert "Silence `ambiguous-value` here" in actions
    buffer.apply(actions["d.csv:1, `Test interval`: Change to `Test interval (y)`"]["edit"])
    assert faultlens.figure(load(buffer.text)).value == pytest.approx(USUAL, rel=1e-6)


def test_a_column_of_repairs_has_a_fix_for_each_reading(load, opened):
    table = "name,lambda,repair\nP,1e-3,8"
    model, buffer = opened(table)
    edits = [action["edit"] for title, action in model.actions("import").items() if "Head the column" in title]
    assert len(edits) == 2
    buffer.apply(edits[0])
    mended = load(buffer.text)
    assert (faultlens.probability(mended).probability, problems(mended)) == (pytest.approx(8e-3 / 1.008), [])


def test_a_time_of_observation_is_not_taken_for_a_time_at_risk_in_silence(load):
    table = "name,Failures,Exposure (h),lambda (FIT),test (y)\nP,4,1e7,400,2"
    assert any("call it `Observed`" in each.message for each in problems(load(table)))
    assert faultlens.figure(load(table.replace("Exposure (h)", "Observed"))).value == pytest.approx(USUAL, rel=1e-6)


@pytest.mark.parametrize("statement", ["P or Y4;", "P prob=0.1; \\prob(Y4);"])
def test_a_row_that_is_used_by_another_column_is_pointed_out(load, statement):
    found = problems(load("Code,Name,prob\nY4,Valve,0.1", statement))
    assert any("It is the `code` of the row `Valve`" in each.message for each in found)


def test_a_warning_on_a_table_is_silenced_at_its_import(load):
    assert problems(load("name,prob,Quantity\nP,0.1,4", "// faultlens: ignore[unread-data]")) == []


def test_each_fix_of_a_heading_gives_its_reading(load):
    table = "name,MTTF_D\nP,90000"
    (problem,) = (each for each in load(table)._content.diagnostics if each.code == "ambiguous-value")
    base, figures = problem.span.start - len("name,"), []
    for fix in problem.fixes:
        model = load(apply_edits(table, [edit._replace(span=edit.span.shifted(-base)) for edit in fix.edits]))
        figures.append(faultlens.probability(model).probability)
        assert problems(model) == []
    assert figures == pytest.approx([-math.expm1(-4 * YEAR / (90000 * hours)) for hours in (1, YEAR, 24)])


@pytest.mark.parametrize(
    ("table", "statement"),
    [("name,lambda (FIT)\nP,400", "P test=Every; Every = 2 y;"), ("name,test (y)\nP,2", "P lambda=400 FIT;")],
)
def test_a_row_and_a_statement_add_up(load, table, statement):
    model = load(table, statement)
    assert (faultlens.figure(model).value, problems(model)) == (pytest.approx(USUAL, rel=1e-6), [])


@pytest.mark.parametrize("statement", ["P lambda=1e-9 test=2 y;", "P test=1 y;", "P mttr=-1;", "P prob=0.1;"])
def test_a_row_and_a_statement_that_clash_give_no_figure(load, statement):
    with pytest.raises(faultlens.ModelError):
        faultlens.figure(load("name,lambda (FIT),test (y)\nP,400,2", statement))


@pytest.mark.parametrize(
    ("row", "statements"),
    [("xv_01", "P or XV-1; XV-1 lambda=1e-6;"), ("S", "component C() { toplevel S; S lambda=1e-6; } P: C();")],
)
def test_a_test_interval_that_narrowly_misses_its_event_gets_a_warning(load, row, statements):
    (found,) = problems(load(f"name,test (y)\n{row},1\nOther,2", statements))
    assert f"No event is called `{row}`" in found.message


def test_an_unused_row_leaves_the_check_complete(load, cli):
    load("name,test (y)\nOther,2", "P prob=0.1;")
    assert cli("check", "m.ft", "--format", "json").json["complete"]


def test_an_enabler_of_a_table_stays_one(load):
    assert faultlens.figure(load("name,lambda (FIT)\nP,400", "P enabler=true;"), measure="freq").measure == "avg"


def test_the_hover_and_the_report_say_how_an_event_was_read(load, client, cli, tmp_path):
    load("Pumps\nTag,λDU [FIT],Fire zone\nP,400,North", "P test=2 y @supplier=Keller;")
    hover = client.open((tmp_path / "m.ft").read_text(encoding="utf-8"), (tmp_path / "m.ft").as_uri()).hover("^P test")
    cli("report", "m.ft", "-o", "report.html")
    for text in (hover.replace("\\", ""), (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "d.csv, row 3, “λDU [FIT]”: lambda=400 FIT" in text and "m.ft, line 1: test=2 y" in text
        assert "fire_zone" in text and "North" in text and "Keller" in text


@pytest.mark.parametrize("ending", [".ft", ".xml"])
def test_attributes_are_kept_in_a_conversion(load, cli, tmp_path, ending):
    more = 'P and a b; C ccf beta=0.1 a b; a @Supplier="Wendt & <Co>", Keller; c @zone=East;'
    model = load('name,prob,Fire zone\na,0.1,"North, South"\nb,0.1,-', more)
    assert cli("convert", "m.ft", "-o", f"out{ending}").status == 0
    for each in (model, faultlens.load(tmp_path / f"out{ending}")):
        expected = [{"supplier": "Wendt & <Co>, Keller", "fire_zone": "North, South"}, {}, {"zone": "East"}]
        assert [each.attributes(name) for name in "abc"] == expected


def test_the_formatter_keeps_attributes(cli):
    text = 'toplevel a;\na lambda=2 * 10^-6/h @zone=N-1, "S 2" @k=or;\n'
    assert cli("fmt", "-", model=text.replace("=N", " = N")).out == text
