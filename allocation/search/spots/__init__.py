"""The search for whole spots, which only chooses the break that each goes in."""
