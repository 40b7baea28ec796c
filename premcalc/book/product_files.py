"""A product file's fields, as defaults for the rows that name it."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from premcalc.book.book import Book, FieldColumn, stacked
from premcalc.book.products import AN_ACCOUNT, MATURES, PRODUCTS
from premcalc.book.written_payments import ProductFile, built_in


def with_product_defaults(book: Book, product: FieldColumn, left_out: Collection[str] = ()) -> Book:
    """The same book, with what each row's plan or product file gives in the cells that the row leaves empty."""
    files = [value.defaults if isinstance(value, ProductFile) else {} for value in product.values]
    keys = dict.fromkeys(key for file in files for key in file if key.field not in left_out)
    codes = product.codes.astype(np.int64, copy=False)
    return book.with_defaults({key: stacked([(file.get(key), 1) for file in files]).take(codes) for key in keys})


def fields_of(products: Iterable[Any]) -> set[str]:
    """The fields that any product files among some values of `product` give, and the kinds of product that they are."""
    products = list(products)
    files = [product for product in products if isinstance(product, ProductFile)]
    fields = {key.field for file in files for key in file.defaults} | ({"payments"} if files else set())
    names = {built_in(product) or "endowment" for product in products}
    kinds = {
        AN_ACCOUNT: "account" in names,
        MATURES: any(PRODUCTS[name].at_maturity for name in PRODUCTS.keys() & names),
    }
    return fields | {kind for kind, found in kinds.items() if found}
