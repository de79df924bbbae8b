"""Values: money, periods, calendars, the clock, phrases, figures and schemas."""
