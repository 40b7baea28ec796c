"""Atheris targets for the parsers. Only `InputError` may come out of one.

Usage: pip install atheris; python tests/fuzz.py values|yaml|sheet|table -max_total_time=180
`test_fuzz.py` runs each target on its seeds and on every input that once broke it.
"""

import re
import sys
from contextlib import chdir, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
PATH_MARKS = re.compile(rb"[/~\\]")  # a value can name a file, which must stay inside the scratch folder


def values(data):
    """A field's number, then its text."""
    from premcalc.policy.fields import DATE, FIELDS
    from premcalc.readers.notation.conventions import Locale, Notation
    from premcalc.readers.notation.evidence import survey
    from premcalc.readers.notation.ranges import expand_range
    from premcalc.readers.policies import field_values

    field = list(FIELDS.values())[int.from_bytes(data[:1]) % len(FIELDS)]
    text = (data[1:] if field.kind == DATE else PATH_MARKS.sub(b"", data[1:])).decode(errors="replace")
    locale = Locale(",", ".", True) if len(data) % 3 == 0 else None
    if not field_values.is_blank(text, field):
        notation = Notation(locale, lambda: survey([(field, text)]), typed=len(data) % 2 == 0)
        field_values.parse(field, text, notation)
    expand_range(text, 1000)


def yaml(data):
    import premcalc

    Path("input.yaml").write_bytes(PATH_MARKS.sub(b"", data))
    premcalc.quote("input.yaml", term=2)


def sheet(data):
    from premcalc import InputError
    from premcalc.batch.books import Reading
    from premcalc.batch.pipeline import Batch
    from premcalc.pricing.request import Request
    from premcalc.readers.policies.translations import Translations

    Path("input.csv").write_bytes(data.replace(b"~", b""))
    flags = {"mortality": "sult", "term": 2}
    if not re.search(rb"(?i)mort|tabl|tabel|impro|spot|curve", data) or not PATH_MARKS.search(data):
        reading = Reading(Request(None, flags, None, flags=True), None, {}, Translations(()))
        batch = Batch([Path("input.csv")], reading, Path(), None)
        if batch.problems:
            raise InputError(*batch.problems)
        list(batch.rows())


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


WORDS = "Rp 10.000.000,-|2,5%|3%,4%|1e7|5 tahun|17 Agustus 1953|5/9/1953|any,3|at-least:2|frank:3|zillmer:2%|1+2"
WORDS += "|makeham:A=0.001,B=2e-6,c=1.1|ultimate:sssm|soa:42|2%..6%:1%"
SEEDS = {
    values: [bytes([n]) + word.encode() for n in range(50) for word in WORDS.split("|")],
    yaml: [
        *(path.read_bytes() for path in EXAMPLES.glob("*.yaml")),
        b"- &a {age: 40}\n- {<<: *a, ages: [1, 2]}",
        b"{age: 40, premium: 1,500, benefit: [100,000, 50,000], interest: [0,05, 2,5%]}",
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
