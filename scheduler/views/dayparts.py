from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from scheduler.forms.dayparts import DaypartFormSet
from scheduler.models import Daypart
from scheduler.views.access import SignedIn, operators_only
from scheduler.views.confirming import ask_first, must_ask
from scheduler.workflows.station.dayparts import left_out, replace_dayparts


@operators_only
def edit(request: SignedIn) -> HttpResponse:
    stored = None if request.POST else list(Daypart.objects.values("name", "days", "start", "end"))
    rows = DaypartFormSet(request.POST or None, initial=stored, form_kwargs={"empty_permitted": True})
    if rows.is_valid():
        dayparts = [Daypart(**row) for row in rows.cleaned_data if row]
        gone = left_out(dayparts)
        if gone and must_ask(request):
            return ask_first(
                request,
                question=f"Remove {', '.join(map(str, gone))}?",
                consequence="A removed daypart can no longer be ticked. Saved requests keep its times.",
                button="Remove and save",
                back=request.path,
            )
        replace_dayparts(dayparts)
        messages.success(request, "The dayparts are saved.")
        return redirect("dayparts")
    return render(request, "dayparts/edit.html", {"rows": rows})
