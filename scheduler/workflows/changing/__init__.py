"""Taking slots off approved days in one step: blocking out time, and taking an advertiser off the air."""
