# The offer of racks/, as data.
key: data_racks
name: Nowhere Data Centre racks
valid_from: 2020-01-01
country: IT
time_zone: Europe/Rome
currency: EUR
billing: {days_to_pay: 20}
words: {clock_start: Ordered, due: Keys due, delivery: Handover}
tables:
  racks:
    clause: §1
    keys: [size]
    columns: [set_up, monthly]
    rows:
      - [quarter, 150.00, 90.00]
      - [full, 400.00, 300.00]
products:
  rack:
    name: Rack
    questions:
      size: {type: choice, choices: {quarter: Quarter rack, full: Full rack}}
      nameplate: {type: text, label: Name on its door}
    lines:
      set_up: {billed: once, amount: "lookup(racks.set_up, size)", clause: §1}
      rent: {billed: monthly, amount: "lookup(racks.monthly, size)", clause: §1}
    term: {months: 12}
    delivery: {days: 10, penalty: days_late * 2% * monthly_fee, clause: §2, penalty_clause: §3}
    repair: {target: 4h, penalty: 10% * monthly_fee, clause: §3}
    availability:
      period: year
      target: 99.90%
      penalty: if(availability < availability_target, 50% * monthly_fee, 0)
      clause: §3
