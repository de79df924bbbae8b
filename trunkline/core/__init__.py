"""Money, periods, calendars, the clock, explanations, spreadsheets, PDF and page frames."""
