"""Reading pages in tests."""

from urllib.parse import urljoin
from uuid import uuid4

from bs4 import BeautifulSoup


def soup(response):
    return BeautifulSoup(response.content, "html.parser")


def words(response, selector="main"):
    """The text that a person would read in the elements that match."""
    return " ".join(" ".join(element.get_text(" ") for element in soup(response).select(selector)).split())


def sent_by(button, page):
    """The address and the fields that a browser sends when this button of a page is pressed."""
    whole = button.find_parent("html")
    form, fields = form_of(button), {}
    for control in whole.select("input[name], select[name], textarea[name]"):
        if form_of(control) is form and not control.has_attr("disabled"):
            fields.setdefault(control["name"], []).extend(_values(control))
    if button.has_attr("name"):
        fields[button["name"]] = [button.get("value", "")]
    here = page.wsgi_request.get_full_path()
    return urljoin(here, button.get("formaction") or form.get("action", "")), fields


def form_of(control):
    if control.has_attr("form"):
        return control.find_parent("html").find("form", id=control["form"])
    return control.find_parent("form")


def _values(control):
    if control.name == "textarea":
        return [control.get_text().removeprefix("\n")]
    if control.name == "select":
        chosen = control.select("option[selected]") or control.select("option")[:1]
        return [option.get("value", option.get_text()) for option in chosen]
    if control.get("type") in ("checkbox", "radio"):
        return [control.get("value", "on")] if control.has_attr("checked") else []
    return [] if control.get("type") in ("file", "submit") else [control.get("value", "")]


def filled_in(page, label, **typed):
    """What the first button whose label begins so sends, once these fields are typed."""
    button = next(each for each in soup(page).select("button") if each.get_text().startswith(label))
    address, fields = sent_by(button, page)
    return address, fields | typed


def from_a_page(**fields):
    """The fields with a token like a page's. Without one, the sender is taken for a program."""
    return fields | {"csrfmiddlewaretoken": uuid4().hex}


def today(operator, kind=""):
    """The words of Today's items."""
    return words(operator.get("/today/"), f".items {kind}")
