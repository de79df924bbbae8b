OFFER_KEY = "interconnect"

LPSS, RESIZE, NOTICE = "interconnect.lpss", "interconnect.resize", "interconnect.notice"
