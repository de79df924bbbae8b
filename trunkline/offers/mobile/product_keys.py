OFFER_KEY = "mobile"

SIM = "mobile.sims"
SIM_CHANGE = "mobile.change"
ENDING = "mobile.ending"
BUNDLE = "mobile.bundle"
LINK = "mobile.link"
SUPPORT = "mobile.support"

PERIOD_MONTHS = 2
