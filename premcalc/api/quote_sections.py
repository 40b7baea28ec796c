"""A quote's sections: which of them each format shows, and what makes each one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any

from premcalc import limits
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.valuation.horizon import years_followed
from premcalc.errors import InputError, Problem, listed, quoted, refusal, suggest
from premcalc.reports.document import Section
from premcalc.reports.language import any_of, tr
from premcalc.reports.quoted_policy import QuotedPolicy

BUILDERS = {
    "schedule": "premium_tables",
    "accumulation": "premium_tables",
    "illustration": "premium_tables",
    "account": "account_tables",
    "compare": "comparison_table",
    "states": "state_chances",
    "reserves": "policy_values",
    "surrender": "policy_values",
    "profit": "profit_test",
    "risk": "loss_at_issue",
}
"""The module whose function of the same name makes each section. It is imported only then, to keep a quote quick."""
SECTIONS = ("summary", *BUILDERS, "working")
Risk = tuple[int | None, float, float | None, float | None]
Track = Callable[[list[str]], Iterable[str]]
_SHORT = 2  # years
_OF_AN_ACCOUNT = ("summary", "illustration", "account", "profit", "working", "scenarios")
_USUAL = ("summary", "schedule", "accumulation")
_DEFAULTS = {
    "table": _USUAL,
    "md": (*_USUAL, "working"),
    "docx": (*_USUAL, "reserves", "working"),
    "xlsx": (*_USUAL, "reserves"),
    "png": ("states", "reserves"),
    "svg": ("states", "reserves"),
}


def section_names(show: str | Iterable[str], sections: Sequence[str] = SECTIONS) -> list[str]:
    """The sections of a list such as `summary,reserves`. `all` stays as it is."""
    written = [show] if isinstance(show, str) else show
    names = [name.strip().lower() for item in written for name in item.replace(";", ",").split(",")]
    known = (*sections, "all")
    if any("profit" in name and "state" in name for name in names):
        raise refusal(
            "profit by state is not calculated. The section profit is for a policy in force in any state.", "--show"
        )
    if wrong := [name for name in names if name not in known]:
        messages = (f"there is no section {quoted(n)}.{suggest(n, known)} Write {listed(known)}." for n in wrong)
        raise InputError(*(Problem(message, "--show") for message in messages))
    return list(dict.fromkeys(names))


def builder_of(section: str, case: QuotedPolicy) -> Callable[..., Section]:
    """The function that makes a section."""
    module = "account_tables" if case.contract.account and section == "illustration" else BUILDERS[section]
    builder: Callable[..., Section] = getattr(import_module(f"premcalc.reports.sections.{module}"), section)
    return builder


def periods_of(one: Priced, asked: int | None, for_people: bool) -> int:
    """The rows a year of the tables: as asked, or else months for a policy of under two years.

    Scripts have always had years for a policy of one whole year, and keep them.
    """
    contract = one.policies.contract
    if contract.account and contract.periods == 1:
        if asked == 12:
            raise refusal("this account goes by steps of a year. Give account_step month, or use year.", "--every")
        return 1
    if asked == 12 and not 0 <= years_followed(one.policies)[0] <= limits.YEARS:
        raise refusal("this policy lasts too long to follow month by month. Give a term, or use year.", "--every")
    return asked or (12 if contract.end[0] < _SHORT and (for_people or contract.periods > 1) else 1)


def _usual_sections(case: QuotedPolicy, form: str) -> tuple[str, ...]:
    """Those that a format shows where none is named."""
    usual = _DEFAULTS.get(form, ("summary",))
    if len(usual) == 1:
        return usual
    if case.style.brief:
        usual = ("summary", *_to_suit(case))
    elif case.contract.account:
        usual = ("illustration",) if "summary" not in usual else ("summary", "account", *usual[1:])
    return usual if case.request.hurdle_rate is None else (*usual, "profit")


def _to_suit(case: QuotedPolicy) -> tuple[str, ...]:
    """On a terminal, a policy that saves has one table, and one that only covers or pays has none."""
    contract = case.contract
    if contract.account or contract.benefit.vests or (contract.covers_death and contract.for_life):
        return ("illustration",)
    return ("accumulation",) if contract.maturity and not contract.premiums.single[0] else ()


def how_to_see_more(case: QuotedPolicy, shown: Iterable[str]) -> str:
    """A sentence that names the sections which a terminal has left out."""
    contract, several = case.contract, len(case.policies.in_force) > 1
    suits = {
        "account": False,
        "compare": len(case.lives) > 1 and not case.states,
        "states": several,
        "surrender": not (contract.annuity or case.states),
        "risk": not (case.policies.basis.markov or case.policies.basis.lapses),
    }
    names = [name for name in BUILDERS if (name in _OF_AN_ACCOUNT if contract.account else suits.get(name, True))]
    sections = any_of([*(name for name in names if name not in shown), "all"])
    return tr("For more, add --show with {sections}. --explain shows the working.", sections=sections)


class Sections:
    """The sections of a priced policy. Some are `made` already, and `warnings` gets each that is left out."""

    def __init__(self, case: QuotedPolicy, made: Mapping[str, Section], risk: Risk, warnings: list[str]) -> None:
        self.case, self.made, self.risk, self.warnings = case, made, risk, warnings
        self.own = [name for name in made if name not in SECTIONS]
        """The section that it has only with scenarios."""

    def for_format(self, form: str, show: Sequence[str], extra: Sequence[str], track: Track) -> list[Section]:
        """Those in `show` or else the format's usual ones, with the `extra` ones and any of scenarios."""
        named, usual = {*show, *extra}, () if show else _usual_sections(self.case, form)
        if form == "html":  # the page has the illustration, and any other section brings the actuary's appendix
            usual, show = (), ["summary", *show] if named - {"illustration"} else []
        elif form == "csv" and self.own and not named - {"summary"}:
            usual, show = (), self.own
        elif form == "csv":
            usual = () if named else usual
        elif form == "json":
            usual = ("summary",)
        more = self.own if form not in ("csv", "png", "svg") and (show or form != "html") else []
        chosen = self.chosen([*show, *extra, *more], usual, form, track)
        if form == "csv" and len(chosen) > 1:
            raise refusal("CSV holds one section. Name just one, or use --format json.", "--show")
        return chosen

    def chosen(
        self, asked: Sequence[str], usual: Sequence[str] = (), form: str = "", track: Track = iter
    ) -> list[Section]:
        """A section that was asked for must be possible. One that `all` or a format brings is left out if not."""
        chosen, names = [], list(dict.fromkeys((*SECTIONS, *self.own) if "all" in asked else (*usual, *asked)))
        for name in track(names):
            try:
                chosen.append(self._one(name, names, form))
            except InputError as error:
                if name in asked or (name == "risk" and any((self.risk[0], *self.risk[2:]))):
                    raise
                if "all" in asked and name != "account" and not self.case.contract.account:
                    reason = error.problems[0].message.partition(" Leave ")[0]
                    self.warnings.append(f"The section {name} is left out: {reason}")
        return chosen

    def _one(self, name: str, beside: Sequence[str], form: str) -> Section:
        case, further = self.case, list[Any]()
        if case.contract.account and name not in _OF_AN_ACCOUNT:
            raise refusal(f"an account has no section {name}. Its values are in the section account.", "product")
        if name in self.made:
            return self.made[name]
        if name == "working":
            from premcalc.reports.sections.working.derivation import working

            return working(case, "reserves" in beside or case.request.elapsed is not None)
        if name == "compare":
            from premcalc.pricing.comparison import compare_statuses

            further += compare_statuses(case.policies, case.group)
        elif name == "risk":
            further += self.risk
        elif name == "accumulation":  # a thesis has no use for US law unless it says so
            further += [form not in ("docx", "png", "svg") or "surrender" in beside or case.has_own_surrender_values]
        return builder_of(name, case)(case, *further)
