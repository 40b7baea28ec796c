"""Life tables in the layouts that their publishers use. Every fixture is invented."""

import openpyxl
import pytest

from premcalc import InputError, quote, table

MALE, FEMALE, BOTH = [0.004, 0.005, 0.006], [0.002, 0.003, 0.0035], [0.003, 0.004, 0.0045]
AGES = (40, 41, 42)


def lines(pattern, *columns):
    return "".join(pattern.format(*cells) + "\n" for cells in zip(AGES, *columns, strict=True))


def priced(mortality, age=40, years=2, **fields):
    return quote(age=age, mortality=mortality, product="term", term=years, benefit=1, interest=0, **fields)


def rates(mortality, age=40, years=2, **fields):
    """Each year's q, from what the schedule says of the life."""
    found = priced(mortality, age, years, **fields).section("schedule")
    return pytest.approx([row["claim_probability"] / row["in_force"] for row in found[:years]], rel=1e-9)


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for name, text in sheets.items():
            sheet = book.create_sheet(name)
            for line in text.splitlines():
                sheet.append(line.split(","))
        book.save(tmp_path / "t.xlsx")
        return str(tmp_path / "t.xlsx")

    return save


SEX_LABELS = ["H M", "M F", "L P", "M W", "H F", "P W", "M V", "Hombres Mujeres", "Homens Mulheres", "Maschi Femmine"]


@pytest.mark.parametrize("labels", SEX_LABELS)
@pytest.mark.parametrize("layout", ["rows", "columns", "suffixes", "spanning", "centred", "sheets"])
def test_sex_labels_are_decided_as_a_set(write, workbook, labels, layout):
    man, woman = labels.split()
    texts = {
        "rows": "edad,sexo,qx\n" + lines("{}," + woman + ",{}", FEMALE) + lines("{}," + man + ",{}", MALE),
        "columns": f"age,{woman},{man}\n" + lines("{},{},{}", FEMALE, MALE),
        "suffixes": f"age,qx_{man},qx_{woman}\n" + lines("{},{},{}", MALE, FEMALE),
        "spanning": f",{man},,{woman},\nage,ex,qx,ex,qx\n" + lines("{},30,{},35,{}", MALE, FEMALE),
        "centred": f",,{man},,,{woman},\nage,qx,ex,dx,qx,ex,dx\n" + lines("{},{},30,9,{},35,7", MALE, FEMALE),
    }
    sheets = {man: "age,qx\n" + lines("{},{}", MALE), woman: "age,qx\n" + lines("{},{}", FEMALE)}
    path = workbook(**sheets) if layout == "sheets" else write("t.csv", texts[layout])
    assert (rates(path, sex="male"), rates(path, sex="female")) == (MALE[:2], FEMALE[:2])


def test_a_lone_m_under_a_spanish_header_is_not_guessed(write):
    path = write("t.csv", "edad,sexo,qx\n" + lines("{},M,{}", FEMALE))
    assert "could be either" in priced(path, sex="male").warnings[0]


@pytest.mark.parametrize("total", ["Total", "Männer und Frauen", "Ambos sexos"])
def test_a_total_is_for_both_sexes(write, workbook, total):
    columns = write("t.csv", f"Age,Female,Male,{total}\n" + lines("{},{},{},{}", FEMALE, MALE, BOTH))
    named = {"Males": MALE, "Females": FEMALE, total: BOTH}
    sheets = workbook(**{name: "age,qx\n" + lines("{},{}", column) for name, column in named.items()})
    for path in (columns, sheets):
        assert [rates(path, sex="male"), rates(path, sex="female"), rates(path)] == [MALE[:2], FEMALE[:2], BOTH[:2]]
        assert rates(f"{path}#{total}", sex="female") == BOTH[:2]
        assert not priced(f"{path}#{total}", sex="female").warnings


def test_a_column_with_its_own_label_takes_no_sex_from_its_neighbour(write):
    path = write("t.csv", "Age,Male,Female,Ratio\n" + lines("{},{},{},0.5", MALE, FEMALE))
    assert rates(path, sex="female") == FEMALE[:2]
    with pytest.raises(InputError, match="give male or female"):
        priced(path)


@pytest.mark.parametrize("word", ["male", "qx_m"])
def test_a_table_picked_for_one_sex_warns_for_the_other(write, word):
    path = str(write("t.csv", "age,qx_m,qx_f\n" + lines("{},{},{}", MALE, FEMALE))) + f"#{word}"
    assert rates(path, sex="female") == MALE[:2]
    assert "is for males" in priced(path, sex="female").warnings[0]
    assert not priced(path, sex="male").warnings


def test_the_name_of_a_file_can_say_its_sex(write):
    path = write("rates_women.csv", "age,qx\n" + lines("{},{}", FEMALE))
    assert "is for females" in priced(path, sex="male").warnings[0]


PER_MILLE, SURVIVORS = [4, 5, 6], [100000, 99600, 99102]
LAYOUTS = {
    "Portuguese": "Idades,Probabilidades de Morte,l ( X )\n(X),Q (X; N) (Por Mil),\n"
    + lines("{},{},{}", PER_MILLE, SURVIVORS),
    "French": "Âge;Quotient de mortalité pour 100 000;Espérance de vie\n" + lines("{} ans;{}00;40", PER_MILLE),
    "Spanish": "Edad;Tasa de mortalidad;Probabilidad de muerte\n" + lines("{} años;0,5;{}", MALE).replace(".", ","),
    "Italian": "Età,Decessi,Probabilità di morte (per mille)\n" + lines("{},400,{}", PER_MILLE),
    "Dutch": "Leeftijd,Sterftekans,Levensverwachting\n" + lines("{} jaar,{},40", MALE),
    "Indonesian": "No,Usia,Peluang Kematian\n" + lines("{0},{0},{1}", MALE),
    "units": ",Lx,lx\n,no.,no.\nAge,,\n" + lines("{},5,{}", SURVIVORS),
    "numbered columns": "Age,qx,ex\n1,2,3\n" + lines("{},{},40", MALE),
    "leading zeros": "x,lx\n38,0\n39,0\n" + lines("{},{}", SURVIVORS),
    "open first age": "age,qx\n≤ 40,0.004\n41,0.005\n42 ou mais,1\n",
    "notes": "smoker,age,qx,source\nN,40,.004,a\nN,41,.005,b\nN,42,.006,b\nS,40,.1,c\nS,41,.1,c\nS,42,.1,c\n#N",
    "years beside ages": "year,age,qx\n2020,40,.004\n2021,41,.005\n2022,42,.006\n",
    "two halves": "Age,px,qx,,Age,px,qx\n39,.997,.003,,41,.995,.005\n40,.996,.004,,42,0,1\n",
    "coded headers": "AGE,qxT70D_m,qxT70I_m\n" + lines("{},{},{}", FEMALE, MALE) + "#qxT70I_m",
    "measures stacked": "age,measure,value\n" + lines("{},DEATHRATE,0.5") + lines("{},PROBDEATH,{}", MALE),
    "a radix in the title": "Out of a cohort (per 100000)\nage,qx\n40,.004\n41,.005\n42,1\n",
    "a word also in the title": "Basic and loaded\nage,Basic table,Loaded table\n" + lines("{},{},.5", MALE) + "#basic",
    "ages with no header": "age,old,,,young\n60,.1,,40,.004\n61,.2,,41,.005\n62,.3,,42,.006\n#young",
    "exponents": "age,qx\n" + lines("{:.2E},{:.2E}", MALE),
    "a row of sums": "sex,age,qx\n" + lines("M,{},{}", MALE) + "Total,246,0.015\n",
    "a page break": "age,qx\n39,.003\n40,.004\nNotes: none\nage,qx\n41,.005\n42,1\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(write, layout):
    text, mark, word = LAYOUTS[layout].partition("#")
    assert rates(str(write("t.csv", text)) + mark + word) == MALE[:2]


def test_zeros_before_a_table_begins_are_not_rates(write):
    with pytest.raises(InputError, match="begins at 40"):
        priced(write("t.csv", "age,qx\n38,0\n39,0\n" + lines("{},{}", MALE)), age=38)


def test_zeros_after_a_table_ends_are_not_rates(write):
    with pytest.raises(InputError, match="ends at 80"):
        priced(write("t.csv", "age,qx\n79,0.04\n80,0.05\n81,0\n82,0\n"), age=81)


@pytest.mark.parametrize("header", ["age,mx", "Age,Central death rate", "Death rates (period 1x1)\nAge,Total"])
def test_central_rates_are_converted_with_a_notice(write, header):
    path = write("t.csv", header + "\n" + lines("{},{}", MALE))
    assert rates(path) == [0.004 / 1.002, 0.005 / 1.0025]
    assert "central" in priced(path).warnings[0]


def test_a_select_table_takes_nothing_from_another_sheet(workbook):
    men = "Men\nAge x,Durations 0+\n" + lines("{},0.5")
    path = workbook(A="Women\nAge x,Duration 0,Durations 1+\n40,.01,.02\n41,.015,.03\n42,,.04\n", B=men)
    assert rates(f"{path}#A", years=3) == [0.01, 0.03, 0.04]
    with pytest.raises(InputError, match="on the same sheet"):
        priced(workbook(A="age,q[x]\n" + lines("{},0.01"), B=men) + "#q[x]")


SELECT = {
    "title": "Values of q[x-t]+t\nAge,Duration 0,Duration 1,Durations 2+\n"
    "40,.01,.019,.028\n41,.011,.02,.029\n42,.012,.021,.03\n",
    "staircase": "Age,0,1,Ultimate\n40,.01,.019,.028\n41,,.02,.029\n42,,,.03\n",
    "long, at selection": "issue_age,duration,qx\n40,1,.01\n40,2,.02\n40,3,.03\n41,1,.011\n41,2,.021\n41,3,.031\n",
    "long, reached": "age,qx,duration\n40,.01,0\n41,.011,0\n41,.02,1\n42,.021,1\n42,.03,2\n43,.031,2\n",
    "long, both ages": "issue age,duration,attained age,qx\n40,0,40,.01\n40,1,41,.02\n,ult,42,.03\n,ult,43,.031\n",
    "long, ultimate rows": "age,duration,qx\n40,0,.01\n40,1,.02\n41,0,.011\n41,1,.021\n42,,.03\n43,,.031\n",
    "long, by sex": "sex,issue age,duration,qx\n"
    + "".join(
        f"{sex},{age},{n},{(n + 1) * q}\n" for sex, q in (("F", 0.1), ("M", 0.01)) for age in AGES for n in range(3)
    ),
    "block of later ages": "age,1,2\n40,.01,.02\n41,.011,.021\nage,ultimate\n42,.03\n43,.031\n",
}


@pytest.mark.parametrize("layout", SELECT)
def test_select_layouts(write, layout):
    assert rates(write("t.csv", SELECT[layout]), years=3, sex="male") == [0.01, 0.02, 0.03]


BY_YEAR = {2025: [0.004, 0.005, 0.006], 2026: [0.0039, 0.0049, 0.0059], 2027: [0.0038, 0.0048, 0.0058]}
ACROSS = "gender,x,2025,2026,2027\n" + lines("M,{},{},{},{}", *BY_YEAR.values()) + lines("F,{},.1,.1,.1")
DOWN = "Year,Age,qx\n" + "".join(lines(f"{year}," + "{},{}", column) for year, column in BY_YEAR.items())


@pytest.mark.parametrize("text", [ACROSS, DOWN], ids=["across", "down"])
def test_calendar_years_as_a_period_or_a_cohort(write, text):
    path = write("t.csv", text)
    assert rates(f"{path}#2026", sex="male") == [0.0039, 0.0049]
    assert rates(f"{path}#cohort", years=3, sex="male", start="2025-03-01") == [0.004, 0.0049, 0.0058]
    assert rates(f"{path}#cohort", years=3, sex="male", start="2026-01-01") == [0.0039, 0.0048, 0.0058]
    assert "ends in 2027" in priced(f"{path}#cohort", years=3, sex="male", start="2026-01-01").warnings[0]
    assert not priced(f"{path}#cohort", sex="male", start="2026-01-01").warnings
    with pytest.raises(InputError, match=r"#2025.*#cohort"):
        table(path)


@pytest.mark.parametrize(
    ("text", "fields", "message"),
    [
        (ACROSS, {}, "needs the policy's start"),
        (ACROSS, {"start": "2024-01-01"}, "begins in 2025"),
        (ACROSS, {"start": "2025-01-01", "improvement": "1%", "base_year": 2020}, "Leave improvement out"),
        (ACROSS.replace("2027", "2030"), {"start": "2025-01-01"}, "needs each year once"),
        ("By year of birth\n" + ACROSS, {"start": "2025-01-01"}, "years of birth"),
    ],
)
def test_a_cohort_that_cannot_be_followed_is_refused(write, text, fields, message):
    with pytest.raises(InputError, match=message):
        priced(str(write("t.csv", text)) + "#cohort", sex="male", **fields)


def test_each_row_of_a_book_follows_its_own_cohort(run, write):
    write("t.csv", ACROSS)
    write("book.csv", "age,start\n40,2025-06-01\n40,2027-06-01\n")
    flags = "--sex male --product term --term 1 --benefit 1000000 --interest 0% --mortality t.csv#cohort"
    header, *rows = (line.split(",") for line in run(f"batch book.csv {flags} --format csv").out.splitlines())
    assert [float(row[header.index("net_premium")]) for row in rows] == pytest.approx([4000, 3800])


def test_codes_on_another_sheet_are_no_ages(workbook):
    codes = "code,plan,value\n" + "".join(f"CX{n},P{n},0.5\n" for n in range(1, 5))
    assert rates(workbook(Rates="age,qx\n" + lines("{},{}", MALE), Codes=codes)) == MALE[:2]
