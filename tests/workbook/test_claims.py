import pytest

from reliability_lib import InputError
from reliability_lib.workbook import Book, above, between, claims, parameters, rounds_to


@pytest.mark.parametrize(
    ("rule", "value", "spread", "verdict"),
    [
        (rounds_to(8), 7.786, None, "reproduced"),
        (rounds_to(10), 9.3, None, "close"),
        (rounds_to(10), 8.9, None, "differs"),
        (rounds_to(0.99), 0.984, None, "close"),
        (rounds_to(5), 6.1, (4.2, 8), "reproduced"),
        (rounds_to(5), 6.1, (5.5, 7), "differs"),
        (between(10, 15), 15, None, "reproduced"),
        (between(10, 15), 16, None, "close"),
        (between(10, 15), 19, (14, 25), "reproduced"),
        (above(20), 20, None, "close"),
        (above(20), 28, None, "reproduced"),
        (rounds_to(4), None, None, "differs"),
    ],
)
def test_verdicts(rule, value, spread, verdict):
    assert claims.verdict(rule, value, spread) == verdict


@pytest.mark.parametrize(("clients", "shown"), [(10, "**reproduced**"), (11, "**No verdict**")])
def test_an_edited_notebook_gives_no_verdict(clients, shown, capsys):
    book = Book("04_client_server", {**parameters.defaults("04_client_server"), "clients": clients})
    book.claim("khandjian-2008/day", "Day 8.", rounds_to(8), 7.8)
    assert shown in capsys.readouterr().out
    assert book.stated(8) == (8 if clients == 10 else None)


def test_a_notebook_checks_its_own_parameters():
    with pytest.raises(InputError, match="clients must be a whole number from 1"):
        Book("04_client_server", {**parameters.defaults("04_client_server"), "clients": "ten"})
