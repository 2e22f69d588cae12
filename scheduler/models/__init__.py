from scheduler.models.account_links import Invitation, Origin, PasswordLink
from scheduler.models.advertisements import Advertisement, Audio, Standing
from scheduler.models.api_tokens import ApiToken
from scheduler.models.attempts import Attempt
from scheduler.models.blocks import Block
from scheduler.models.campaigns import Party
from scheduler.models.change_log import TrailEntry
from scheduler.models.channels import Break, Channel
from scheduler.models.dayparts import Daypart
from scheduler.models.feeds import FeedDay
from scheduler.models.ledger import Debt, OrderedDay, Settlement
from scheduler.models.notices import Notice
from scheduler.models.people import Advertiser, User
from scheduler.models.plays import LoadedLog, Outcome, Play, Witness
from scheduler.models.programmes import Programme
from scheduler.models.requests import EarlierTerms, Order, Request, Window
from scheduler.models.schedules import Effort, Method, Pin, Schedule, Share, Slot, Status
from scheduler.models.station import Station
from scheduler.models.submissions import Submission
from scheduler.models.uploads import ColumnChoice, Upload
from scheduler.models.workers import Worker

__all__ = [
    "Advertisement",
    "Advertiser",
    "ApiToken",
    "Attempt",
    "Audio",
    "Block",
    "Break",
    "Channel",
    "ColumnChoice",
    "Daypart",
    "Debt",
    "EarlierTerms",
    "Effort",
    "FeedDay",
    "Invitation",
    "LoadedLog",
    "Method",
    "Notice",
    "Order",
    "OrderedDay",
    "Origin",
    "Outcome",
    "Party",
    "PasswordLink",
    "Pin",
    "Play",
    "Programme",
    "Request",
    "Schedule",
    "Settlement",
    "Share",
    "Slot",
    "Standing",
    "Station",
    "Status",
    "Submission",
    "TrailEntry",
    "Upload",
    "User",
    "Window",
    "Witness",
    "Worker",
]
