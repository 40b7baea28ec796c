"""When the machine or the user gets in the way: one clear line, and nothing lost."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, file limits and /dev/full")
FLAGS = ["--sex", "male", "--term", "20", "--interest", "5%"]
QUOTE = ["quote", "--age", "40", "--benefit", "1000", *FLAGS]
BATCH = ["batch", "book.csv", "--quiet", *FLAGS]


@pytest.fixture
def book(write):
    return write("book.csv", "age,benefit\n" + "40,1000\n" * 5000)


def start(*words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    # -B, because under a limit on file sizes Python would cache its bytecode cut short.
    return subprocess.Popen([sys.executable, "-B", "-m", "premcalc", *words], **options)


def one_line(process, status):
    message = process.communicate()[1]
    assert (process.returncode, len(message.splitlines())) == (status, 1), message
    return message


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("quote missing.yaml", "no such file"),
        ("quote folder", "this is a folder"),
        ("table folder/", "this is a folder"),
        ("batch folder", "holds no file of policies"),
        ("batch loop.csv", "cannot be read"),
        ("batch broken.xlsx", "cannot be read"),
        ("batch broken.parquet", "cannot be read"),
        ("batch picture.csv", "not a text file"),
        ("table sult -o folder", "cannot be written"),
        ("table sult -o nowhere/t.csv", "cannot be written"),
    ],
)
def test_a_file_that_cannot_be_used(run, write, command, message):
    write("broken.xlsx", b"PK\x03\x04 cut short"), write("broken.parquet", b"PAR1 cut short")
    write("picture.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    Path("folder").mkdir(), Path("loop.csv").symlink_to("loop.csv")
    (line,) = run(command, status=2).err.splitlines()
    assert message in line


def test_an_input_is_never_overwritten(run, write, book):
    Path("link.csv").symlink_to(book)
    assert "one of the inputs" in run(*BATCH, "-o", "link.csv", status=2).err
    write("rates.csv", "age,qx\n40,1\n")
    assert "one of the inputs" in run(*QUOTE, "--mortality", "rates.csv", "-o", "rates.csv", status=2).err


@pytest.mark.parametrize(
    ("words", "name"),
    [(BATCH, "out.csv"), (BATCH, "out.json"), (BATCH, "out.xlsx"), (BATCH, "out.parquet"), (QUOTE, "out.xlsx")],
)
def test_a_full_disk_leaves_the_old_file_whole(write, book, words, name):
    import resource

    old = write(name, "the old file")
    process = start(*words, "-o", name, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert "File too large" in one_line(process, 2)
    assert (old.read_text(), sorted(path.name for path in Path().iterdir())) == ("the old file", ["book.csv", name])


@pytest.mark.parametrize("words", [QUOTE, BATCH])
def test_a_full_standard_output(book, words):
    with Path("/dev/full").open("w") as full:
        assert "No space left" in one_line(start(*words, stdout=full), 2)


@pytest.mark.parametrize("words", [BATCH, [*BATCH, "--format", "json"], ["table", "sult"]])
def test_a_closed_pipe_ends_quietly(book, words):
    process = start(*words)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)


def test_ctrl_c_leaves_the_old_file_whole(write):
    write("book.csv", "age,benefit\n" + "".join(f"{20 + n / 9999},1000\n" for n in range(400_000)))
    old = write("out.xlsx", "the old file")
    process = start(*BATCH, "-o", "out.xlsx", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    while not list(Path().glob(".out.xlsx*")) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(signal.SIGINT)
    assert "Interrupted" in one_line(process, 130)
    assert (old.read_text(), len(list(Path().iterdir()))) == ("the old file", 2)


def test_ctrl_c_ends_a_wait_for_standard_input(write):
    options = {"stdin": subprocess.PIPE, "env": os.environ | {"TMPDIR": str(Path.cwd())}}
    with start(
        "batch", "-", "--quiet", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        process.stdin.write("age\n" * 100_000)  # more than a pipe holds, so it returns once premcalc is reading
        process.stdin.flush()
        while Path(f"/proc/{process.pid}/stat").read_text().split()[2] == "R":
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert not list(Path().iterdir())


def test_a_terminal_that_is_not_utf8():
    process = start(*QUOTE, "--explain", "--name", "José", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    out, err = process.communicate()
    assert out.isascii() and "Jose" in out and "####" in out and "?" not in out and not err


def test_a_quote_imports_no_heavy_library():
    heavy = "{'polars', 'scipy', 'pandas', 'matplotlib', 'babel', 'jinja2', 'xlsxwriter', 'yaml', 'pydantic'}"
    code = f"import atexit, sys; atexit.register(lambda: print({heavy} & set(sys.modules))); import premcalc.__main__"
    assert subprocess.check_output([sys.executable, "-c", code, *QUOTE], text=True).endswith("set()\n")


def test_a_sheet_of_the_output_is_still_an_input(book, run):
    run("batch book.csv -o book.xlsx", *FLAGS)
    before = Path("book.xlsx").read_bytes()
    assert "one of the inputs" in run("batch book.xlsx#Premiums -o book.xlsx", *FLAGS, status=2).err
    assert Path("book.xlsx").read_bytes() == before


def test_a_redirected_input_or_output_is_known_by_its_identity(book):
    before = book.read_bytes()
    with book.open() as source, book.open("a") as target:
        for process in (start("batch", "-", *FLAGS, "-o", "book.csv", stdin=source), start(*BATCH, stdout=target)):
            assert "one of the inputs" in one_line(process, 2)
    assert book.read_bytes() == before


def test_writing_to_dev_stdout_adds_to_a_log(write):
    with write("log", "earlier\n").open("a") as log:
        assert start(*QUOTE, "-o", "/dev/stdout", stdout=log).wait() == 0
    assert Path("log").read_text().startswith("earlier\nPays 1,000")


@pytest.mark.parametrize(("stream", "status"), [(0, 0), (1, 2), (2, 0)])
def test_a_closed_stream_gives_no_traceback(book, stream, status):
    process = start(*BATCH, preexec_fn=lambda: os.close(stream))
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == status


def test_an_argument_that_is_not_utf_8_is_refused():
    assert "not UTF-8" in one_line(start(*QUOTE, "--name", b"Jos\xe9"), 2)


def test_a_hang_up_leaves_no_scratch_file(write):
    os.mkfifo("pipe.csv")
    Path("scratch").mkdir()
    process = start("batch", "pipe.csv", *FLAGS, "-o", "out.csv", env=os.environ | {"TMPDIR": "scratch"})
    with Path("pipe.csv").open("w"):
        process.send_signal(signal.SIGHUP)
        assert "Interrupted" in one_line(process, 130)
    assert sorted(map(str, Path().rglob("*"))) == ["pipe.csv", "scratch"]


def test_ctrl_c_after_the_output_is_replaced_says_so(book, run, write, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    old = write("out.csv", "old")
    monkeypatch.setattr("premcalc.cli.batch.say", interrupt)
    found = run("batch -o out.csv --quiet --sex m --term 5 --interest 5%", book, status=130)
    assert found.err == "Interrupted after out.csv was written.\n"
    assert "net_premium" in old.read_text()


def test_ctrl_c_while_starting_gives_no_traceback():
    stopped = "import signal, premcalc.cli as c; c.build_app = lambda _: signal.default_int_handler(2, None); c.main()"
    done = subprocess.run([sys.executable, "-c", stopped], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")
