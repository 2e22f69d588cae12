"""What follows an approval: calendar feeds, and e-mail to advertisers."""
