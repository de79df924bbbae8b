# An invented carrier with invented figures.
key: colocation
name: {en: Colocation, it: Colocation, fr: Hébergement, pl: Kolokacja}
summary: {en: "Racks, power and cross-connects.", it: "Rack, energia e rilanci.", fr: "Baies, énergie et rocades.", pl: "Szafy, zasilanie i połączenia krosowe."}
valid_from: 2025-01-01
country: DE
subdivision: HE
time_zone: Europe/Berlin
currency: EUR
languages: [en, it, fr, pl]
hours:
  office: mon-fri 08:00-17:00

tables:
  sizes:
    title: {en: Racks, it: Rack, fr: Baies, pl: Szafy}
    clause: §2, §3
    keys: [size]
    columns:
      set_up: {en: set-up, it: attivazione, fr: mise en service, pl: instalacja}
      space: {en: a month, it: al mese, fr: par mois, pl: miesięcznie}
      most_racks: {en: most racks, it: rack al massimo, fr: baies au plus, pl: najwięcej szaf}
      least_kw: {en: least kW, it: kW minimi, fr: kW au moins, pl: najmniej kW}
      most_kw: {en: most kW, it: kW massimi, fr: kW au plus, pl: najwięcej kW}
    rows:
      - [half, 490.00, 329.90, 2, 1, 3]
      - [full, 790.00, 548.50, 20, 2, 10]
  discounts:
    title: {en: Term discount, it: Sconto di durata, fr: Remise de durée, pl: Rabat za okres}
    clause: §3
    keys: [term]
    columns: [discount]
    rows:
      - [12, 0%]
      - [24, 4.5%]
      - [36, 9%]
  cables:
    title: {en: Price of a cable, it: Prezzo di un cavo, fr: Prix d’un câble, pl: Cena kabla}
    clause: §4
    keys: [medium]
    across: count
    columns: [1 to 4, 5 to 11, 12 to 47, 48 or more]
    rows:
      - [fibre, 64.00, 56.50, 47.25, 38.90]
      - [copper, 49.00, 44.50, 39.75, "-"]
  repairs:
    title: {en: Repair, it: Ripristino, fr: Rétablissement, pl: Naprawa}
    clause: §9
    keys: [severity]
    columns:
      hours: {en: hours, it: orario, fr: horaires, pl: godziny}
      target: {en: time to repair, it: tempo di ripristino, fr: délai de rétablissement, pl: czas naprawy}
      step: {en: a daily fee for each started, it: un canone giornaliero ogni, fr: un jour d’abonnement par tranche de, pl: opłata dzienna za każde rozpoczęte}
      cap: {en: at most, it: al massimo, fr: au plus, pl: najwyżej}
    rows:
      - [critical, always, 90min, 30min, 50%]
      - [major, always, 8h, 4h, 20%]
      - [minor, office, 20h, 1h, 0%]
  power_outages:
    title: {en: Time without power, it: Tempo senza alimentazione, fr: Durée sans alimentation, pl: Czas bez zasilania}
    clause: §11
    keys: [downtime]
    columns: [share]
    rows:
      - [up to 5min, 0%]
      - [up to 1h, 7.5%]
      - [up to 4h, 15%]
      - [up to 12h, 40%]
      - [over 12h, 100%]

products:
  rack:
    name: {en: Racks, it: Rack, fr: Baies, pl: Szafy}
    summary: {en: "A group of like racks, with committed power.", it: "Un gruppo di rack uguali, con potenza impegnata.", fr: "Un groupe de baies identiques, avec puissance souscrite.", pl: Grupa jednakowych szaf z mocą umowną.}
    title: [racks, size]
    questions:
      size:
        label: {en: Size, it: Dimensione, fr: Taille, pl: Rozmiar}
        type: choice
        choices:
          half: {en: Half rack, it: Mezzo rack, fr: Demi-baie, pl: Pół szafy}
          full: {en: Full rack, it: Rack intero, fr: Baie entière, pl: Cała szafa}
      racks:
        label: {en: Racks, it: Rack, fr: Baies, pl: Szafy}
        type: number
        min: 1
        max: lookup(sizes.most_racks, size)
        clause: §2
      power_kw:
        label: {en: Power for each rack, it: Potenza per rack, fr: Puissance par baie, pl: Moc na szafę}
        type: number
        unit: kW
        min: lookup(sizes.least_kw, size)
        max: lookup(sizes.most_kw, size)
        step: 0.5
        clause: §2
      term:
        label: {en: Term, it: Durata, fr: Durée, pl: Okres umowy}
        type: choice
        choices: [12, 24, 36]
        unit: {en: months, it: mesi, fr: mois, pl: mies.}
    values:
      committed_kw:
        label: {en: Committed kW, it: kW impegnati, fr: kW souscrits, pl: Moc umowna w kW}
        formula: racks * power_kw
        clause: §3
      allowance:
        label: {en: Allowance in kWh, it: Soglia in kWh, fr: Forfait en kWh, pl: Limit w kWh}
        formula: 720 * committed_kw
        clause: §5
    lines:
      set_up:
        label: {en: Set-up, it: Attivazione, fr: Mise en service, pl: Instalacja}
        billed: once
        amount: racks * lookup(sizes.set_up, size)
        clause: §3
      space:
        label: {en: Space, it: Spazio, fr: Espace, pl: Powierzchnia}
        billed: monthly
        amount: racks * lookup(sizes.space, size) * (1 - lookup(discounts, term))
        clause: §3
      power:
        label: {en: Power commitment, it: Potenza impegnata, fr: Puissance souscrite, pl: Moc umowna}
        billed: monthly
        amount: committed_kw * 61.75
        clause: §3
    delivery:
      days: if(racks <= 4, 10, 25)
      counted: working
      cut_off: "12:00"
      penalty: min(days_late * 2.5%, 50%) * one_off_fee
      clause: §7
      penalty_clause: §8
    repair:
      severities:
        critical: {en: Critical, it: Critico, fr: Critique, pl: Krytyczna}
        major: {en: Major, it: Grave, fr: Majeur, pl: Poważna}
        minor: {en: Minor, it: Lieve, fr: Mineur, pl: Drobna}
      target: lookup(repairs.target, severity)
      hours: lookup(repairs.hours, severity)
      penalty: min(started(overrun, lookup(repairs.step, severity)) * daily_fee, lookup(repairs.cap, severity) * monthly_fee)
      clause: §9
    availability:
      period: month
      target: 100% - 5min / period_length
      penalty: lookup(power_outages, downtime) * monthly_fee
      clause: §10
      penalty_clause: §11
    term:
      months: term
      exit_fee: 75% * monthly_fee * months_left
      clause: §12
    changes:
      - answers: [power_kw]
        when: power_kw > old.power_kw
        days: 5
    meters:
      electricity:
        label: {en: Electricity, it: Energia elettrica, fr: Électricité, pl: Energia elektryczna}
        kind: quantity
        unit: kWh
        lines:
          within:
            label: {en: Electricity within the allowance, it: Energia entro la soglia, fr: Électricité dans le forfait, pl: Energia w limicie}
            amount: min(used, allowance) * 0.2874
            clause: §5
          excess:
            label: {en: Electricity beyond the allowance, it: Energia oltre la soglia, fr: Électricité hors forfait, pl: Energia ponad limit}
            when: used > allowance
            amount: beyond(used, allowance) * 0.3915
            clause: §5

  cross_connect:
    name: {en: Cross-connects, it: Rilanci, fr: Rocades, pl: Połączenia krosowe}
    summary: {en: A batch of like cables., it: Un lotto di cavi uguali., fr: Un lot de câbles identiques., pl: Partia jednakowych kabli.}
    title: [count, medium]
    questions:
      medium:
        label: {en: Medium, it: Mezzo, fr: Support, pl: Medium}
        type: choice
        choices:
          fibre: {en: Fibre, it: Fibra, fr: Fibre, pl: Światłowód}
          copper: {en: Copper, it: Rame, fr: Cuivre, pl: Miedź}
      count:
        label: {en: Cables, it: Cavi, fr: Câbles, pl: Kable}
        type: number
        min: 1
        max: if(medium = "fibre", 96, 24)
        clause: §2
    lines:
      set_up:
        label: {en: Set-up, it: Attivazione, fr: Mise en service, pl: Instalacja}
        billed: once
        amount: count * 180.00
        clause: §4
      rental:
        label: {en: Cables, it: Cavi, fr: Câbles, pl: Kable}
        billed: monthly
        amount: count * lookup(cables, medium, count)
        clause: §4
    delivery:
      days: if(count <= 11, 3, 8)
      counted: working
      cut_off: "12:00"
      penalty: one_off_fee
      clause: §7
      penalty_clause: §8
    repair:
      severities:
        critical: {en: Critical, it: Critico, fr: Critique, pl: Krytyczna}
        major: {en: Major, it: Grave, fr: Majeur, pl: Poważna}
        minor: {en: Minor, it: Lieve, fr: Mineur, pl: Drobna}
      target: lookup(repairs.target, severity)
      hours: lookup(repairs.hours, severity)
      penalty: min(started(overrun, lookup(repairs.step, severity)) * daily_fee, lookup(repairs.cap, severity) * monthly_fee)
      clause: §9
    term:
      exit_fee: count * 45.00
      clause: §13

examples:
  - name: 2 × 548.50 less 4.5%, and 7 kW × 61.75
    rule: quote
    input: {product: rack, answers: {size: full, racks: 2, power_kw: 3.5, term: 24}}
    expect: {one_off: 1580.00, monthly: 1479.89}
  - name: 1,440 × 0.2874 and 60 × 0.3915
    rule: usage
    input: {product: rack, answers: {size: full, racks: 1, power_kw: 2, term: 12}, quantity: 1500}
    expect: {amount: 437.35}
