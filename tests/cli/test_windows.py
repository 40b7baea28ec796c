"""What Windows does differently, each simulated."""

import codecs
import errno
import os
import subprocess
import sys
import types
from pathlib import Path

import pytest

import premcalc
from premcalc.reports.document import Style
from premcalc.reports.formats import destination
from premcalc.reports.formats.xlsx_writer import XlsxWorkbook

POLICY = "--age 40 --term 2 --benefit 1000 --interest 5%"
BOOK = "id,age,term,benefit,interest,mortality\n{},40,2,1000,5%,sult\n"
TABLE = "age,male,female\n40,0.1,0.05\n41,0.2,0.1\n42,1,1\n"


def python(*words, **environment):
    return subprocess.run([sys.executable, *words], capture_output=True, env=os.environ | environment)


def test_a_drive_with_no_inodes_prices_a_folder_and_an_empty_list_is_an_error(run, write, monkeypatch):
    write("books/a.yaml", "age: 40"), write("books/d.yaml", "{term: 2, benefit: 1000, interest: 5%, mortality: sult}")

    def no_inode(*arguments, real=os.stat, **options):
        found = real(*arguments, **options)
        return os.stat_result((found.st_mode, 0, *found[2:]))

    monkeypatch.setattr(os, "stat", no_inode)
    run("batch books --defaults books/d.yaml -o new.csv")
    assert len(Path("new.csv").read_text("utf-8").splitlines()) == 2
    Path("books/a.yaml").unlink()
    assert "no file of policies is left" in run("batch books --defaults books/d.yaml -o none.csv", status=2).err
    assert not Path("none.csv").exists()


@pytest.mark.parametrize(
    ("platform", "encoding", "name", "marked"),
    [
        ("win32", "utf-8", "José", True),
        ("win32", "utf-8", "Ani", False),
        ("linux", "utf-8", "José", False),
        ("linux", "utf-8-sig", "José", True),
        ("linux", "cp1252", "José", True),
        ("linux", "utf-16", "José", True),
    ],
)
def test_csv_beyond_ascii_is_marked_for_excel(run, write, monkeypatch, platform, encoding, name, marked):
    write("book.csv", BOOK.format(name), encoding)
    monkeypatch.setattr(destination, "sys", types.SimpleNamespace(platform=platform, stdout=sys.stdout))
    monkeypatch.setattr(destination, "_BLOCK_BYTES", 50)
    run("batch book.csv -o out.csv")
    monkeypatch.setattr(destination, "sys", sys)
    assert Path("out.csv").read_bytes() == codecs.BOM_UTF8 * marked + run("batch book.csv").out.encode()


@pytest.mark.parametrize("command", [f"quote {POLICY} --sex male", "batch book.csv"])
def test_an_output_that_excel_has_open_is_refused_before_the_work(run, write, monkeypatch, command):
    held, real = write("out.xlsx", "old"), Path.open

    def locked(path, mode="r", *more, **options):
        if path.name == held.name and mode != "rb":
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", locked)
    (message,) = run(command, "-o", held, status=2).err.splitlines()  # and the missing book is not looked for
    assert "Excel or Word, close it" in message and held.read_bytes() == b"old"


def test_a_file_that_is_opened_meanwhile_or_is_read_only_leaves_no_scratch(run, write, monkeypatch, tmp_path):
    held = write("out.csv", "old")

    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patched:
        patched.setattr(Path, "replace", locked)
        assert "close it" in run(f"quote {POLICY} --sex male -o out.csv", status=2).err
    held.chmod(0o444)
    assert "read-only" in run(f"quote {POLICY} --sex male -o out.csv", status=2).err
    assert list(tmp_path.iterdir()) == [held] and held.read_text() == "old"


def test_an_abandoned_workbook_closes_its_scratch_files(tmp_path):
    with (tmp_path / "out").open("wb") as file, pytest.raises(KeyError), XlsxWorkbook(file, Style(), tmp_path) as book:
        book.table("Rows", ["id"], [["a"]], ["text"])
        raise KeyError
    assert [sheet.row_data_fh.closed for sheet in book.book.worksheets()] == [True]


@pytest.mark.skipif(sys.platform == "win32", reason="there these are drives, and here names of files")
@pytest.mark.parametrize(
    ("name", "part"), [(r"Q:\data\t.csv", ""), (r"C:\Tugas #2\t.csv", "#male"), ("a #2/t.csv", "#male")]
)
def test_a_drive_or_a_folder_with_a_hash_is_a_path(run, write, name, part):
    write(name, TABLE)
    summary = run(f"quote {POLICY} --sex male --format json --mortality", name + part).json["summary"]
    assert summary["claim_probability"] == pytest.approx(1 - 0.9 * 0.8)
    assert f"{name}x: there is no such file" in run(f"quote {POLICY} --mortality", f"{name}x{part}", status=2).err


@pytest.mark.parametrize("path", [r"C:\Users\t.csv", r"C:\data\t.csv", r"tables\new.csv#male"])
def test_backslashes_between_double_quotes_get_their_own_advice(write, path):
    with pytest.raises(premcalc.InputError, match=r"policy.yaml:2: .*single quotes, or with forward slashes"):
        premcalc.quote(write("policy.yaml", f'age: 40\nmortality: "{path}"\n'))


@pytest.mark.parametrize("path", ["Tugas #2/t.csv", "./Tugas #2/t.csv#male"])
def test_a_path_that_yaml_cuts_at_a_hash_gets_advice(write, path):
    write("Tugas #2/t.csv", TABLE)
    with pytest.raises(premcalc.InputError, match="whole path in single quotes"):
        premcalc.quote(write("policy.yaml", f"age: 40\nmortality: {path}\n"))


def test_a_closed_pipe_is_an_invalid_argument(write):
    script = """
import errno, io, sys
from premcalc.cli import main
class Closed(io.RawIOBase):
    def writable(self): return True
    def write(self, data):
        self.write = len
        raise OSError(errno.EINVAL, "Invalid argument")
sys.stdout = io.TextIOWrapper(Closed())
main()
"""
    write("book.csv", BOOK.format("a"))
    for command in (f"quote {POLICY} --sex male", "batch book.csv --quiet"):
        done = python("-c", script, *command.split())
        assert (done.returncode, done.stderr) == (0, b"")


def test_a_piped_table_is_the_same_in_every_code_page():
    out = python("-m", "premcalc", "quote", *POLICY.split(), "--sex=m", "--explain", PYTHONIOENCODING="cp1252").stdout
    assert out.isascii() and b"1,000 x 0." in out


def test_an_old_processor_is_told_what_to_install(write):
    write(
        "old/polars.py",
        "import warnings\nwarnings.warn('Missing required CPU features.\\n', RuntimeWarning)\nexit(132)",
    )
    done = python("-m", "premcalc", "batch", str(write("book.csv", BOOK.format("a"))), PYTHONPATH="old")
    assert done.returncode == 2 and done.stderr.decode().endswith('pip install "polars[rtcompat]"\n')


@pytest.mark.parametrize("shell", ["powershell", "pwsh"])
def test_completion_never_changes_powershells_policy(run, monkeypatch, shell):
    monkeypatch.setattr("shellingham.detect_shell", lambda: (shell, shell))
    monkeypatch.setattr(subprocess, "run", pytest.fail)
    assert "--show-completion" in run("--install-completion", status=2).err
