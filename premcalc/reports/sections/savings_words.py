"""Bonuses and accounts in plain words, with what is guaranteed kept apart from what is assumed."""

import math
from collections.abc import Iterator

from premcalc.contract.account import Account
from premcalc.reports.language import later, tr, years
from premcalc.reports.quoted_policy import DescribedPolicy, QuotedPolicy
from premcalc.reports.sections.conditions import by_year, the_claim, who_lives
from premcalc.year_lists import YearLists


def _rates(case: DescribedPolicy, lists: YearLists) -> str:
    return by_year(lists.first, case.rate)


def account_pays(case: DescribedPolicy, account: Account, benefit: str) -> str:
    """What an account pays on a claim and at the end. `benefit` is the sum insured in words."""
    contract = case.contract
    amount = tr("the greater of {benefit} and the account", benefit=benefit)
    if not contract.has_benefit or not (contract.benefit.amount[0] or not contract.benefit.is_level):
        amount = tr("the account")
    elif account.pays_both:
        amount = tr("{benefit} plus the account", benefit=benefit)
    if max(account.corridor.first) > 1:
        amount = tr(
            "{amount}, and at least {share} of the account,", amount=amount, share=_rates(case, account.corridor)
        )
    if contract.for_life:
        return tr("{amount} {event}, while the account lasts", amount=amount, event=the_claim(case))
    text = tr(
        "{amount} {event} within {years}, while the account lasts",
        amount=amount,
        event=the_claim(case),
        years=years(contract.end[0]),
    )
    final = tr("the account")
    if account.guarantee[0]:
        final = tr("the account, and at least {amount},", amount=case.money(float(account.guarantee[0])))
    return tr(
        "{cover}, or {amount} at the end if {condition}",
        cover=text,
        amount=final,
        condition=who_lives(case, contract.in_force),
    )


def bonuses(case: DescribedPolicy) -> str:
    """The bonuses that are assumed."""
    bonus = case.policies.bonus
    assert bonus
    rate, on_bonus = _rates(case, bonus.rate), _rates(case, bonus.on_bonus)
    text = tr("{rate} of the benefit and {more} of earlier bonuses", rate=rate, more=on_bonus)
    if bonus.rate.first == bonus.on_bonus.first:
        text = tr("{rate} of the benefit and earlier bonuses", rate=rate)
    elif not any(bonus.on_bonus.first):
        text = tr("{rate} of the benefit", rate=rate)
    message = later("{bonus}, added at the end of each year")
    if case.contract.benefit.vests == "start":
        message = later("{bonus}, added at the start of each year")
    text = tr(message, bonus=text)
    if bonus.terminal[0]:
        text = tr("{bonus}, and {rate} of the whole at maturity", bonus=text, rate=case.rate(float(bonus.terminal[0])))
    return text


def fund_return(case: DescribedPolicy, account: Account) -> str:
    """The return that is assumed."""
    if account.fund_return:
        return tr("{rates} a year", rates=_rates(case, account.fund_return))
    basis = case.policies.basis
    return tr("{rates} a year", rates=case.rate(basis.rates[0])) if basis.flat else tr("the interest of pricing")


def runs_out(case: QuotedPolicy) -> str:
    """When, for an account that does."""
    return tr(
        "The account runs out after {years}, and the cover then stops.", years=years(case.account.outcome.until[0])
    )


def guaranteed(case: QuotedPolicy) -> Iterator[str]:
    """What a client is promised, whatever the returns or bonuses."""
    contract, amount = case.contract, case.money(float(case.contract.benefit.amount[0]))
    if account := contract.account:
        if contract.benefit.amount[0]:
            message = later(
                "A claim pays at least the sum insured, which starts at {amount}, while the policy is in force."
            )
            if contract.benefit.is_level:
                message = later("A claim pays at least {amount}, while the policy is in force.")
            yield tr(message, amount=amount)
        if account.guarantee[0]:
            yield tr(
                "If the policy lasts to the end, it pays at least {amount}.",
                amount=case.money(float(account.guarantee[0])),
            )
        else:
            yield tr("No value of the account is guaranteed. You may get back less than you pay in.")
        return
    if contract.covers_death:
        yield tr("A claim pays at least {amount}.", amount=amount)
    if contract.maturity:
        yield tr(
            "If the policy lasts to the end, it pays at least {amount}.",
            amount=case.money(float(contract.maturity_amount[0])),
        )
    yield tr("A bonus is guaranteed once it has been added, and not before.")
    if vested := case.given("vested_bonus"):
        yield tr("Bonuses of {amount} have been added so far.", amount=case.money(vested))


def assumed(case: QuotedPolicy, maturity_return: float) -> Iterator[str]:
    """What is only illustrated."""
    if case.request.elapsed is not None:
        yield tr("The policy has been in force for {years}.", years=years(round(12 * case.request.elapsed[0]) / 12))
    if account := case.contract.account:
        if account.catches_up:
            yield tr("The premium shown is that needed from now on. Earlier premiums are not counted.")
        yield tr(
            "The fund earns {rate}, before charges. It may earn more or less, or lose.", rate=fund_return(case, account)
        )
        yield tr("The charges stay as they are now, and every premium is paid.")
        if any(account.withdrawals.first):
            yield tr(
                "At the end of each year you take out {amount}.", amount=by_year(account.withdrawals.first, case.money)
            )
        if case.account.outcome.withdraws_less(account)[0]:
            yield tr("The account is too small for some of those amounts, and pays only its balance.")
    else:
        yield tr("Bonuses are {bonus}. They may be more or less, or nothing.", bonus=bonuses(case))
    yield from at_the_end(case, maturity_return)


def at_the_end(case: QuotedPolicy, maturity_return: float) -> Iterator[str]:
    """What maturity pays, if anything, and the holder's return unless that is NaN."""
    final = float(case.policies.declared_maturity[0])
    if (account := case.contract.account) and not case.contract.for_life and not case.account.runs_out:
        final = max(float(case.account.outcome.final[0]), float(account.guarantee[0]))
    if final and math.isnan(maturity_return):
        yield tr("Then the policy pays {amount} at the end.", amount=case.money(final))
    elif final:
        message = later("Then the policy pays {amount} at the end, and the premiums earn {rate} a year.")
        yield tr(message, amount=case.money(final), rate=case.style.figure(round(maturity_return, 4), "rate"))


def charges(case: DescribedPolicy, account: Account) -> Iterator[str]:
    """What is taken from a client's premiums and account."""
    yield tr("The share of each premium that enters the account is {share}.", share=_rates(case, account.allocation))
    if any(account.fee.first):
        yield tr("The fee for a year is {amount}.", amount=by_year(account.fee.first, case.money))
    if any(account.cover_charge.first) and (case.contract.benefit.amount[0] or max(account.corridor.first) > 1):
        yield tr("The cover is paid for from the account, and its price rises with age.")
    if any(account.fund_charge.first):
        yield tr("The fund's charge for a year is {share}.", share=_rates(case, account.fund_charge))
    if (charge := case.contract.surrender.charge) and any(charge.first):
        yield tr("The share of the account that is deducted if you leave is {share}.", share=_rates(case, charge))
