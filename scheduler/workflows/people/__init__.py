"""Accounts, invitations, password links and the limits on signing in."""
