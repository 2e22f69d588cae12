"""Gathering the errors of a page's forms at its top, where a phone's first screen shows them."""

from typing import Any

from django import template
from django.forms import BaseForm, BaseFormSet

register = template.Library()


@register.inclusion_tag("forms/summary.html", takes_context=True)
def form_errors(context: template.Context) -> dict[str, Any]:
    """`general` errors are shown only here. Each of the `located` is a link to its place in the form."""
    general: list[Any] = []
    located: list[tuple[str, str, Any]] = []
    for each in {id(value): value for value in context.flatten().values()}.values():
        if isinstance(each, BaseForm):
            general += each.non_field_errors()
            general += [error for field in each.hidden_fields() for error in field.errors]
            located += _of_fields(each)
        elif isinstance(each, BaseFormSet) and each.is_bound:
            general += each.non_form_errors()
            for number, row in enumerate(each, 1):
                first = row.visible_fields()[0].auto_id
                located += [(first, f"Row {number}", error) for error in row.non_field_errors()]
                located += _of_fields(row, f"Row {number}, ")
    return {"general": general, "located": located}


def _of_fields(form: BaseForm, row: str = "") -> list[tuple[str, str, Any]]:
    return [
        (field.auto_id, f"{row}{field.label}", error)
        for field in form.visible_fields()
        for error in field.errors
    ]
