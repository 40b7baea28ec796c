"""No output takes the place of a file that the run has read, by whichever route it was named."""

import pytest

import premcalc

TABLE = "age,qx\n40,0.1\n41,0.2\n42,1\n"
POLICY = "--age 40 --term 2 --benefit 1 --interest 5%"


@pytest.mark.parametrize(
    "command",
    [
        f"grid {POLICY} --vary mortality=sult,t.csv",
        f"grid {POLICY} --vary product=plan.yaml",
        f"quote {POLICY} --reserve-mortality t.csv --mortality sult",
        "factors --age 40 --interest 5% --vary mortality=t.csv",
        "batch late.csv --quiet",
        "project late.csv --quiet",
    ],
)
def test_a_table_is_never_overwritten(run, write, command):
    table = write("t.csv", TABLE)
    write("plan.yaml", "product: term\nmortality: t.csv\n")
    write("late.csv", "age,term,benefit,interest,mortality\n" + "40,2,1,5%,sult\n" * 3000 + "40,2,1,5%,t.csv\n")
    assert "one of the inputs" in run(f"{command} -o t.csv", status=2).err
    assert table.read_text() == TABLE


def test_a_result_guards_its_own_inputs_and_no_others(write):
    book = write("b.csv", "age,term,benefit,interest,mortality\n40,2,1,5%,sult\n")
    with pytest.raises(premcalc.InputError, match="one of the inputs"):
        premcalc.project("b.csv").save("b.csv")
    assert book.read_text().startswith("age,term")
    premcalc.quote(age=40, term=2, benefit=1, interest=0.05, mortality="sult").save("b.csv")
    assert "net_premium" in book.read_text()
