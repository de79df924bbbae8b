# The clauses that no starter has, in one offer.
key: masts
name: Masts
valid_from: 2023-01-01
country: IT
time_zone: Europe/Rome
currency: EUR
hours:
  office: mon-fri 09:00-13:00 14:00-18:00
claim_days: 90
tables:
  rises:
    reaches_running_services: true
    keys: [year]
    columns: [rise]
    rows:
      - [2027, 2%]
products:
  mast:
    name: Mast
    questions:
      height: {type: number, min: 10, max: 60, step: 10}
      lit: {type: flag}
    lines:
      set_up: {billed: once, amount: 500}
      rent: {billed: monthly, amount: "height * 7.77 * compound(rises, year(date))"}
      light: {billed: monthly, when: lit, amount: 19.99}
      inspection: {billed: yearly, amount: height * 10}
    indexation: {day: anniversary}
    delivery: {days: 20, moves_to_working_day: true, penalty: "min(days_late, 10) * daily_fee"}
    repair:
      target: 4h
      hours: if(lit, always, office)
      penalty: started(overrun, 1h) * 10% * monthly_fee
      cap: monthly_fee
      cap_period: quarter
    availability:
      period: month
      target: if(lit, 99.9%, 99%)
      penalty: if(availability < availability_target, 40% * monthly_fee, 0)
    term: {months: 12, renews_for: 6, notice_days: 10, exit_fee: 50% * monthly_fee * months_left}
    cancellation: {fee: "if(is_accepted, 50%, 10%) * one_off_fee"}
    changes:
      - {answers: [lit], fee: 25, days: 5}
      - {answers: [height], restarts_term: true, fee: abs(height - old.height) * 3}
    meters:
      power:
        kind: quantity
        lines:
          power: {amount: "beyond(used, 100 * month_share) * 0.31"}
