from datetime import date

from django.contrib.auth import views as auth
from django.urls import include, path, register_converter

from scheduler.formats.spelling import read_date
from scheduler.models import Advertiser, Channel, Invitation, PasswordLink
from scheduler.views import today
from scheduler.views.accounts import api_tokens, people, signing_in
from scheduler.views.airing import aired, fairness, feeds, playout, statements
from scheduler.views.planning import drafts, review, slots, takeoff, versions, week
from scheduler.views.sales import (
    acceptance,
    advertisements,
    advertiser_list,
    advertisers,
    for_sale,
    orders,
    requests,
)
from scheduler.views.station import breaks, channels, files, station_settings


class DateConverter:
    regex = r"\d{4}-\d\d-\d\d"

    def to_python(self, value: str) -> date:
        return read_date(value)

    def to_url(self, value: date) -> str:
        return str(value)


register_converter(DateConverter, "date")

account_routes = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign-out"),
    path("join/<slug:token>/", signing_in.join, name="join"),
    path("password/", signing_in.change_password, name="password"),
    path("password/forgotten/", signing_in.Forgotten.as_view(), name="forgotten-password"),
    path(
        "password/sent/",
        auth.PasswordResetDoneView.as_view(template_name="accounts/reset_sent.html"),
        name="reset-sent",
    ),
    path("password/<slug:uidb64>/<slug:token>/", signing_in.reset_password, name="reset-password"),
    path("api-tokens/", api_tokens.tokens, name="api-tokens"),
    path("api-tokens/<int:pk>/revoke/", api_tokens.revoke_token, name="revoke-api-token"),
    path("people/", people.index, name="people"),
    path("people/invite/", people.invite, name="invite-operator"),
    path("people/<int:pk>/off/", people.switch, {"on": False}, name="switch-off"),
    path("people/<int:pk>/on/", people.switch, {"on": True}, name="switch-on"),
    path("people/<int:pk>/password-link/", people.reset_link, name="reset-link"),
    path("invitations/<int:pk>/revoke/", people.revoke, {"model": Invitation}, name="revoke-invitation"),
    path(
        "password-links/<int:pk>/revoke/", people.revoke, {"model": PasswordLink}, name="revoke-password-link"
    ),
]
advertiser_routes = [
    path("", advertisers.airtime, name="advertiser"),
    path("edit/", advertisers.edit, name="edit-advertiser"),
    path("take-off/", takeoff.advertiser, name="take-off"),
    path("invite/", people.invite, name="invite"),
    path("advertisements/", advertisements.index, name="advertisements"),
    path("statement/", statements.show, name="statement"),
    path("new-request/", requests.create, name="new-request"),
    path("new-feed-address/", feeds.replace_advertiser_address, name="replace-advertiser-feed"),
]
advertisement_routes = [
    path("", advertisements.edit, name="edit-advertisement"),
    path("audio/", advertisements.listen, name="listen"),
    path("approve/", advertisements.decide, {"approved": True}, name="approve-advertisement"),
    path("decline/", advertisements.decide, {"approved": False}, name="decline-advertisement"),
    path("withdraw/", advertisements.withdraw, name="withdraw-advertisement"),
]
channel_routes = [
    path("", week.week, name="channel"),
    path("<date:on>/", versions.history, name="day"),
    path("<date:on>/compare/", versions.compare, name="compare"),
    path("plan/", week.plan_days, name="plan-days"),
    path("drafts/", drafts.show, name="drafts"),
    path("unapprove/", week.unapprove_days, name="unapprove-days"),
    path("for-sale/", for_sale.show, name="for-sale"),
    path("fairness/", fairness.show, name="fairness"),
    path("fairness/side-by-side/", fairness.side_by_side, name="side-by-side"),
    path("playout/", playout.show, name="playout"),
    path("playout/logs/<int:upload_id>/dismiss/", playout.dismiss_log, name="dismiss-log"),
    path("aired/", aired.show, name="aired"),
    path("aired/mark/", aired.mark, name="mark"),
    path("aired/make-good/", aired.make_good, name="make-good"),
    path("aired/settlements/<int:pk>/undo/", aired.undo_settlement, name="undo-settlement"),
    path("studio-link/", aired.studio_link, name="studio-link"),
    path("blocks/", takeoff.block_out, name="blocks"),
    path("settings/", channels.edit, name="edit-channel"),
    path("files/", files.index, name="files"),
    path("files/<int:upload_id>/", files.preview, name="preview"),
    path("breaks/", breaks.index, name="breaks"),
    path("breaks/change/", breaks.change, name="change-breaks"),
    path("breaks/remove/", breaks.remove, name="remove-breaks"),
    path("new-feed-address/", feeds.replace_channel_address, name="replace-channel-feed"),
]
schedule_routes = [
    path("", review.review, name="schedule"),
    path("log/", review.log, name="log"),
    path("restore/", versions.copy_version, name="restore"),
    path("approve/", versions.approve, name="approve"),
    path("unapprove/", versions.unapprove, name="unapprove"),
    path("discard/", versions.discard, name="discard"),
    path("slots/<int:start>/pin/", slots.pin, name="pin"),
    path("slots/<int:start>/", slots.edit, name="slot"),
    path("undo/", slots.undo, name="undo"),
    path("slots/<int:start>/move/", slots.move, name="move-slot"),
    path("slots/<int:start>/places/", slots.places, name="places"),
    path("slots/<int:start>/remove/", slots.remove, name="remove-slot"),
]

urlpatterns = [
    path("", signing_in.home, name="home"),
    path("feeds/advertiser/<slug:token>.ics", feeds.calendar, {"model": Advertiser}, name="advertiser-feed"),
    path("feeds/channel/<slug:token>.ics", feeds.calendar, {"model": Channel}, name="channel-feed"),
    path("health/", station_settings.health, name="health"),
    path("studio/<slug:token>/", aired.for_presenter, name="studio"),
    path("api/v1/docs", api_tokens.description, name="api-description"),
    path("api/v1/", include("scheduler.api.urls")),
    *account_routes,
    path("advertisements/", advertisements.waiting, name="waiting-advertisements"),
    path("advertisements/<int:pk>/", include(advertisement_routes)),
    path("changes/", station_settings.changes, name="changes"),
    path("advertisers/", advertiser_list.show, name="advertisers"),
    path("advertisers/<int:pk>/", include(advertiser_routes)),
    path("new-advertiser/", advertisers.edit, name="new-advertiser"),
    path("channels/", channels.index, name="channels"),
    path("channels/<slug:slug>/", include(channel_routes)),
    path("today/", today.show, name="today"),
    path("station/", station_settings.edit, name="station"),
    path("dayparts/", station_settings.edit_dayparts, name="dayparts"),
    path("new-channel/", channels.edit, name="new-channel"),
    path("templates/<slug:kind>.csv", files.template, name="template"),
    path("blocks/<int:pk>/remove/", takeoff.remove_block, name="remove-block"),
    path("pins/<int:pk>/remove/", slots.unpin, name="unpin"),
    path("month/", statements.month, name="month"),
    path("orders/<int:pk>/", orders.confirmation, name="order"),
    path("orders/<int:pk>/renew/", orders.renew, name="renew-order"),
    path("station/acceptance/", acceptance.choose, name="choose-acceptance"),
    path("requests/<int:pk>/decide/", acceptance.decide, name="decide"),
    path("requests/<int:pk>/", requests.edit, name="request"),
    path("requests/<int:pk>/withdraw/", requests.withdraw, name="withdraw"),
    path("requests/<int:pk>/write-off/", aired.write_off, name="write-off"),
    path("requests/<int:pk>/renew/", orders.renew_line, name="renew"),
    path("requests/<int:pk>/take-off/", takeoff.one_request, name="take-request-off"),
    path("schedules/<int:pk>/", include(schedule_routes)),
]
