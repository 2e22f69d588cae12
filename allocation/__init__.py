"""Fair division of a day's advertising time. docs/engine/usage.md is the manual."""

from allocation.auditing import Audit, audit
from allocation.methods import METHODS, allocate
from allocation.problem.day import Advertiser, InvalidProblem, Problem
from allocation.result import Result

__all__ = ["METHODS", "Advertiser", "Audit", "InvalidProblem", "Problem", "Result", "allocate", "audit"]
