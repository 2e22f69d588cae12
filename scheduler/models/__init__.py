from scheduler.models.access import ApiToken, Attempt, Invitation, Origin, PasswordLink
from scheduler.models.advertisements import Advertisement, Audio, Standing
from scheduler.models.channels import Block, Break, Channel, Programme
from scheduler.models.ledger import Debt, OrderedDay, Settlement
from scheduler.models.people import Advertiser, Party, User
from scheduler.models.playout import DroppedLog, PlayoutFolder
from scheduler.models.plays import LoadedLog, Outcome, Play, Witness
from scheduler.models.publishing import FeedDay, Notice
from scheduler.models.requests import EarlierPrice, EarlierTerms, Order, Proposal, Request, Window
from scheduler.models.schedules import Effort, Method, Pin, Schedule, Share, Slot, Status
from scheduler.models.station import Daypart, Station, TrailEntry, Worker
from scheduler.models.terms import Period
from scheduler.models.uploads import ColumnChoice, Submission, Upload
