"""Products as data: what each pays, and for how long."""

from typing import Literal, NamedTuple


class Product(NamedTuple):
    """`reversionary` pays its annuity only after the first death, and takes premiums only before it."""

    name: str
    noun: str
    term: Literal["needed", "optional", "none"]
    on_death: bool = False
    at_maturity: bool = False
    annuity: bool = False
    reversionary: bool = False
    aliases: tuple[str, ...] = ()


PRODUCTS = {
    product.name: product
    for product in (
        Product(
            "endowment",
            "an endowment",
            "needed",
            on_death=True,
            at_maturity=True,
            aliases=(
                "dwiguna",
                "endowmen",
                "endowment insurance",
                "endowment assurance",
                "asuransi dwiguna",
                "endw",
                "endow",
                "endt",
            ),
        ),
        Product(
            "term",
            "a term insurance",
            "needed",
            on_death=True,
            aliases=(
                "berjangka",
                "term life",
                "term insurance",
                "term assurance",
                "asuransi berjangka",
                "level term",
                "trm",
                "lta",
            ),
        ),
        Product(
            "whole-life",
            "a whole-life insurance",
            "none",
            on_death=True,
            aliases=(
                "seumur hidup",
                "whole of life",
                "whole life insurance",
                "asuransi seumur hidup",
                "wl",
                "wol",
                "whole",
                "whole life assurance",
            ),
        ),
        Product(
            "pure-endowment",
            "a pure endowment",
            "needed",
            at_maturity=True,
            aliases=("dwiguna murni", "endowment murni", "endowmen murni", "pe"),
        ),
        Product(
            "annuity",
            "an annuity",
            "optional",
            annuity=True,
            aliases=("anuitas", "life annuity", "anuitas hidup", "anuitas jiwa", "immediate annuity", "spia"),
        ),
        Product(
            "reversionary-annuity",
            "a reversionary annuity",
            "optional",
            annuity=True,
            reversionary=True,
            aliases=("reversionary", "anuitas reversionary", "anuitas janda"),
        ),
        Product("account", "an account", "optional", on_death=True, at_maturity=True),
        Product("none", "a policy of payments alone", "optional"),
    )
}
AN_ACCOUNT, MATURES = "the product account", "a product that matures"
"""These stand among a book's fields, since some figures need them as others need a field."""
