"""Atheris targets for the parsers. Only `InputError` may come out of one.

Usage: pip install atheris; python tests/fuzz.py TARGET -max_total_time=180, where TARGET is a function of `SEEDS`.
`test_fuzz.py` runs each target on its seeds and on every input that once broke it.
"""

import re
import sys
from contextlib import chdir, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
PATH_MARKS = re.compile(rb"[/~\\]")  # a value can name a file, which must stay inside the scratch folder
COUPLE = {"ages": [50, 45], "mortality": "sult", "term": 3, "benefit": 1000, "interest": 0.05}
ONE_LIFE = {"age": 40, "sex": "male", "mortality": "sult", "term": 3, "benefit": 1000, "interest": 0.05}


def values(data):
    """A field's number, then its text."""
    from premcalc.book.fields import DATE, FIELDS
    from premcalc.readers.notation.conventions import Locale, Notation
    from premcalc.readers.notation.evidence import survey
    from premcalc.readers.notation.ranges import expand_range
    from premcalc.readers.policies import field_values
    from premcalc.readers.policies.blanks import is_blank

    field = list(FIELDS.values())[int.from_bytes(data[:1]) % len(FIELDS)]
    text = (data[1:] if field.kind == DATE else PATH_MARKS.sub(b"", data[1:])).decode(errors="replace")
    locale = Locale(",", ".", True) if len(data) % 3 == 0 else None
    if not is_blank(text, field):
        notation = Notation(locale, lambda: survey([(field, text)]), typed=len(data) % 2 == 0)
        field_values.parse(field, text, notation)
    expand_range(text, 1000)


def yaml(data):
    import premcalc

    Path("input.yaml").write_bytes(PATH_MARKS.sub(b"", data))
    premcalc.quote("input.yaml", term=2)


def flags(data):
    """Lines of `field text`, as flags would give them, on a policy that is then priced."""
    import premcalc
    from premcalc.book.fields import FIELDS

    lines = (line.partition(" ") for line in PATH_MARKS.sub(b"", data).decode(errors="replace").split("\n"))
    given = {name: text for name, _, text in lines if name in FIELDS}
    premcalc.quote(**COUPLE | given)


def product(data):
    import premcalc

    Path("product.yaml").write_bytes(PATH_MARKS.sub(b"", data))
    premcalc.quote(**COUPLE | {"term": 15}, product="product.yaml")


def sheet(data):
    from premcalc import InputError
    from premcalc.batch.books import Reading
    from premcalc.batch.pipeline import Batch
    from premcalc.intake.entry import Entry
    from premcalc.intake.scenarios import BASE
    from premcalc.pricing.run import Run
    from premcalc.readers.policies.translations import Translations

    Path("input.csv").write_bytes(data.replace(b"~", b""))
    flags = {"mortality": "sult", "term": 2}
    if not re.search(rb"(?i)mort|tabl|tabel|impro|spot|curve", data) or not PATH_MARKS.search(data):
        reading = Reading(Entry(None, flags, None, flags=True), None, {}, Translations(()))
        batch = Batch([Path("input.csv")], reading, Path(), Run())
        if batch.problems:
            raise InputError(*batch.problems)
        list(batch.parts(lambda part: part.rows.book(BASE)))


def table(data):
    from premcalc import InputError
    from premcalc.readers.assumptions import catalog
    from premcalc.readers.assumptions.experience import read_data
    from premcalc.readers.assumptions.yield_curves import read_spot_rates
    from premcalc.readers.notation.conventions import Notation

    (path := Path("input.txt")).write_bytes(data)
    with suppress(InputError):
        catalog.scale(path.name, Notation())
    with suppress(InputError):
        read_spot_rates(path.name, Notation())
    with suppress(InputError):
        read_data(path, None)
    catalog.mortality(path.name, Notation())


def lookup(data):
    import premcalc

    Path("rates.csv").write_bytes(data)
    premcalc.quote(**ONE_LIFE, premium_rate="lookup:rates.csv")


def plans(data):
    import premcalc

    Path("plans.yaml").write_bytes(PATH_MARKS.sub(b"", data))
    Path("rates.csv").write_bytes(LOOKUPS[0])
    premcalc.quote(**ONE_LIFE, plans="plans.yaml", product="END")


def conditions(data):
    import premcalc

    book = {"id": ["007", "8"], "Status": ["A", None], "start": ["2020-01-31", "2024-02-29"], "age": [40, 50.5]}
    fields = {name: value for name, value in ONE_LIFE.items() if name != "age"}
    premcalc.price(book, where=data.decode(errors="replace").split("\n"), **fields)


def scenarios(data):
    import premcalc

    Path("scenarios.yaml").write_bytes(PATH_MARKS.sub(b"", data))
    premcalc.quote(**ONE_LIFE, elapsed=1, scenarios="scenarios.yaml")


LOOKUPS = [
    b"age,sex,term,premium_rate\n40,male,3,12.5\n41,female,3,11\n",
    b"age;term;value\n30..49;1..5;12,5\n50..;any;20\n",
    b"age,1,2,3\n39,1,2,3\n40,4,5,6\n",
    b"age,benefit,year,premium_rate\n18-45,>=500,1,9\n18-45,>=500,2..,10\n",
]
WORDS = "Rp 10.000.000,-|2,5%|3%,4%|1e7|5 tahun|17 Agustus 1953|5/9/1953|any,3|at-least:2|frank:3|zillmer:2%|1+2"
WORDS += "|makeham:A=0.001,B=2e-6,c=1.1|ultimate:sssm|soa:42|2%..6%:1%"
WORDS += "|1 for 10; 0.5 for 2; 0|q:0.01;0.02|force:4%|cir:r0=3%,kappa=0.2,theta=5%,sigma=0.05|frank:3,from=birth"
WORDS += "|{upon: 1, share: 50%}|well,sick,dead|{well -> dead: 0.1}"
STATES = "states well,sick,dead\ntransitions {well -> sick: %s, sick -> well: 0.5, sick -> dead: %s}\npayments %s"
FLAGS = [
    "payments [{upon: 1, share: 100%, paid: immediately}, {at: [1, 3], while: 2, amount: [10, 20], name: school}]",
    "product none\npayments {while: all-alive, amount: 1 for 2; 3, frequency: 12, paid: arrears, years: 1..2}",
    STATES % ("0.1", "{like: well -> sick, times: 2, plus: 0.01}", "{while: sick, share: 12%, waiting: 0.5}"),
    STATES % ("{probability: [0.1, 0.2]}", "{force: mortality, life: 2}", "{upon: sick -> dead, amount: 5}"),
    STATES % ("{q: 1% for 2; 2%}", "'gompertz:B=3e-6,k=-0.1,x0=110'", "{upon: [sick, dead], share: 1}"),
    STATES % ("0.1", "sult", "{upon: dead, share: 1}\nhurdle_rate 9%\nexperience_transitions ")
    + "{well -> sick: 0.2, sick -> well: 0.4, sick -> dead: 0.1}",
    "premium_pattern 1 for 2; 0.5\nrating 200% for 1; 100%\nbenefit 100 for 2; 50\nrenewal_expense 3 for 1; 2",
    "mortality q:0.01 for 2;0.02\ninterest force:4%\nrefund_premiums yes\nrefund_years 2..3",
    "interest vasicek:r0=3%,kappa=0.2,theta=5%,sigma=0.01\ndependence frank:3.367,from=birth",
    "interest cir:r0=3%,kappa=0.2,theta=5%,sigma=0.05\nmarried_force 90%\nwidowed_force 125%",
    "lapse 12%; 8% for 2; 5%\nsurrender_values 0; 40\nreserve_lapse 2%\nexperience_lapse 20%\nhurdle_rate 10%",
    "lapse 5%\nsurrender_method reserve\nsurrender_charge 10%; 0\nreserve_method zeroized\nelapsed 1.5",
    "reserve_interest 3%\nreserve_rating 115%\nexperience_mortality q:0.01\nhurdle_rate 10%\ntarget_margin 5%",
    "reserve_values 0; 300\nexperience_spot_rates 1%;2%\nexperience_dependence clayton:2,from=birth\nhurdle_rate 8%",
]
SEEDS = {
    lookup: LOOKUPS,
    plans: [
        b"END: {product: endowment, premium_rate: lookup:rates.csv, policy_fee: 30}\n007: {product: term}",
        b"END: &a\n  frequency: 12\n  modal_factor: 9%\n  payments: [{at: 2, share: 10%}]\nB: {<<: *a, term: 5}",
    ],
    conditions: [b"Status=A,B\nage>=40", b"start<2024-01-01", b"id!=007\nStatus=", b'age<=50,5\nStatus="A,B"'],
    scenarios: [
        b"low: {interest: minus 1%}\nheavy: {rating: times 120%, reserve_method: fpt}",
        b"a:\n  mortality: tmi-2019\n  lapse: 5%; 2%\nb: {}\n",
    ],
    values: [bytes([n]) + word.encode() for n in range(128) for word in WORDS.split("|")],
    flags: [lines.encode() for lines in FLAGS],
    product: [path.read_bytes() for path in sorted(EXAMPLES.glob("products/*.yaml"))],
    yaml: [
        *(path.read_bytes() for path in EXAMPLES.glob("*.yaml")),
        b"- &a {age: 40}\n- {<<: *a, ages: [1, 2]}",
        b"{age: 40, premium: 1,500, benefit: [100,000, 50,000], interest: [0,05, 2,5%]}",
        *(
            b"age: 50\nbenefit: 1000\ninterest: 5%\n" + path.read_bytes()
            for path in sorted(EXAMPLES.glob("products/*.yaml"))
        ),
        b'{"age": 40}\n{"ages": [1,2]}',
    ],
    sheet: [
        b'sep=;\nTitle\nid;Age 1;sex;Benefit (juta);Interest (%)\n"007";40;M;1.500,5;2,5\nTotal;;;9;\n',
        b"dob,start,benefit,interest,order,ages\n5/19/1953,2007-07-01,1e3,5%,any,\n",
        b'id,age,benefit,interest,town\nx^1,40,1,5%\n5",41,2,5%,"a\nb"\n\xe9,42,3,5%,\xc3\xa9\0\n',
    ],
    table: [
        b"age,male,female\n0,0.1,0.2\n1,0.5,0.4\n2,1,1\n",
        b"Title\n\nYear Age mx qx lx\n2020 0 0.1 0.1 1000\n2020 1+ 0.2 1 900\n",
        b"x;q[x];q[x]+1;qx+2\n60;0,01;0,02;0,03\n61;0,011;0,021;0,031\n",
        b"x,l[x],l[x]+1,lx+2\n60,1000,990,970\n61,980,965,940\n",
        b"age,2020,2021\n60,1%,2%\n61,1%,2%\n",
        b"entry,age,died\n50,60.5,1\n55,70,0\n",
        b"age,deaths,exposure\n50,3,1000\n51,4,990\n",
        b"Table Name:,A\nTable # ,1\nRow\\Column,1,2\n60,.1,.2\nTable # ,2\nRow\\Column,1\n62,.3\n63,1\n",
        b'<XTbML><Table><Values><Axis><Y t="0">0.1</Y><Y t="1">1</Y></Axis></Values></Table></XTbML>',
    ],
}


FINDINGS = {
    sheet: [b"sep=\xff\n,ages\n2/19/1953,1e3\n"],
    table: [b".1 0.1E 10000\x102\n0 11 itle\n\nYear Age mx l x\n2020 0 0.1 0.1E  1\n0200020 11 0.2 1 899\n"],
}


def attempt(target, data):
    from premcalc import InputError

    with suppress(InputError):
        target(data)


if __name__ == "__main__":
    import atheris

    chosen = next(target for target in SEEDS if target.__name__ == sys.argv[1])
    findings = f"-artifact_prefix={Path.cwd()}/"
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("corpus").mkdir()
        with atheris.instrument_imports(include=["premcalc"]):
            for number, seed in enumerate(SEEDS[chosen]):
                Path("corpus", str(number)).write_bytes(seed)
                attempt(chosen, seed)
        atheris.Setup(
            [sys.argv[0], "corpus", findings, "-timeout=10", *sys.argv[2:]], lambda data: attempt(chosen, data)
        )
        atheris.Fuzz()
