"""Reading pages in tests."""

from bs4 import BeautifulSoup


def soup(response):
    return BeautifulSoup(response.content, "html.parser")


def words(response, selector="main"):
    """The text that a person would read in the elements that match."""
    return " ".join(" ".join(element.get_text(" ") for element in soup(response).select(selector)).split())
