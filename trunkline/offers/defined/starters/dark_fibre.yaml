# An invented carrier with invented figures.
key: dark_fibre
name: {en: Dark fibre, it: Fibra spenta, fr: Fibre noire, pl: Ciemne włókna}
summary: {en: "Fibre pairs by the metre, indexed each year.", it: "Coppie di fibre al metro, indicizzate ogni anno.", fr: "Des paires de fibres au mètre, indexées chaque année.", pl: "Pary włókien na metry, waloryzowane co roku."}
valid_from: 2025-01-01
country: IT
time_zone: Europe/Rome
currency: EUR
languages: [it, en, fr, pl]
hours:
  office: mon-fri 08:30-17:30

tables:
  areas:
    title: {en: Areas, it: Aree, fr: Zones, pl: Obszary}
    clause: §2, §5, §13
    keys: [area]
    columns:
      longest: {en: longest route, it: lunghezza massima, fr: longueur maximale, pl: najdłuższa trasa}
      minimum: {en: minimum for a pair, it: minimo per coppia, fr: minimum par paire, pl: minimum za parę}
      availability: {en: availability, it: disponibilità, fr: disponibilité, pl: dostępność}
    rows:
      - [metro, 25000, 165.00, 99.8%]
      - [regional, 90000, 250.00, 99.6%]
  rates:
    title: {en: Rate for a metre, it: Tariffa al metro, fr: Tarif au mètre, pl: Stawka za metr}
    clause: §5
    keys: [area]
    across: metres
    columns: [up to 2000, up to 10000, over 10000]
    rows:
      - [metro, 0.110, 0.075, 0.048]
      - [regional, 0.070, 0.045, 0.028]
  discounts:
    title: {en: Term discount, it: Sconto di durata, fr: Remise de durée, pl: Rabat za okres}
    clause: §6
    keys: [term]
    columns: [discount]
    rows:
      - [36, 0%]
      - [60, 8%]
      - [120, 15%]
  rises:
    title: {en: Rise in consumer prices, it: Aumento dei prezzi al consumo, fr: Hausse des prix à la consommation, pl: Wzrost cen konsumpcyjnych}
    clause: §8
    reaches_running_services: true
    keys: [year]
    columns: [rise]
    rows:
      - [2026, 1.2%]
      - [2027, 1.8%]
  late_delivery:
    title: {en: Late delivery, it: Consegna in ritardo, fr: Livraison tardive, pl: Opóźniona dostawa}
    clause: §11
    keys: [days_late]
    columns: [share]
    rows:
      - [1 to 5, 20%]
      - [6 to 15, 50%]
      - [over 15, 100%]
  repairs:
    title: {en: Repair, it: Ripristino, fr: Rétablissement, pl: Naprawa}
    clause: §12
    keys: [severity]
    columns:
      hours: {en: hours, it: orario, fr: horaires, pl: godziny}
      target: {en: time to repair, it: tempo di ripristino, fr: délai de rétablissement, pl: czas naprawy}
      hourly: {en: for each started hour, it: per ogni ora iniziata, fr: par heure entamée, pl: za każdą rozpoczętą godzinę}
      cap: {en: at most, it: al massimo, fr: au plus, pl: najwyżej}
    rows:
      - [cut, always, 12h, 5%, 150%]
      - [degraded, office, 18h, 1.5%, 25%]

products:
  route:
    name: {en: Route, it: Tratta, fr: Liaison, pl: Trasa}
    summary: {en: Unlit fibre pairs between two sites., it: Coppie di fibre spente tra due sedi., fr: Des paires de fibres non éclairées entre deux sites., pl: Pary nieoświetlonych włókien między dwiema lokalizacjami.}
    title: [area, length_m]
    questions:
      area:
        label: {en: Area, it: Area, fr: Zone, pl: Obszar}
        type: choice
        choices:
          metro: {en: Metropolitan, it: Metropolitana, fr: Métropolitaine, pl: Miejski}
          regional: {en: Regional, it: Regionale, fr: Régionale, pl: Regionalny}
      length_m:
        label: {en: Length, it: Lunghezza, fr: Longueur, pl: Długość}
        type: number
        unit: m
        min: 1
        max: lookup(areas.longest, area)
        clause: §2
      pairs:
        label: {en: Pairs, it: Coppie, fr: Paires, pl: Pary}
        type: number
        min: 1
        max: 6
      term:
        label: {en: Term, it: Durata, fr: Durée, pl: Okres umowy}
        type: choice
        choices: [36, 60, 120]
        unit: {en: months, it: mesi, fr: mois, pl: mies.}
      dig_m:
        label: {en: New trench, it: Nuovo scavo, fr: Tranchée neuve, pl: Nowy wykop}
        type: number
        unit: m
        max: 500
        default: 0
    values:
      billed_metres:
        label: {en: Billed length, it: Lunghezza fatturata, fr: Longueur facturée, pl: Długość rozliczeniowa}
        formula: round_up(length_m, 100)
        clause: §4
      pair_price:
        label: {en: Price of one pair, it: Prezzo di una coppia, fr: Prix d’une paire, pl: Cena jednej pary}
        formula: max(tiers(rates, area, billed_metres), lookup(areas.minimum, area))
        clause: §5
      index:
        label: {en: Index, it: Indice, fr: Indice, pl: Wskaźnik}
        formula: compound(rises, year(date))
        clause: §8
    lines:
      survey:
        label: {en: Survey, it: Sopralluogo, fr: Étude, pl: Wizja lokalna}
        billed: once
        amount: 1200.00
        clause: §3
      splicing:
        label: {en: Splicing and testing, it: Giunzione e collaudo, fr: Soudure et recette, pl: Spawanie i pomiary}
        billed: once
        amount: pairs * 165.00
        clause: §3
      trench:
        label: {en: New trench, it: Nuovo scavo, fr: Tranchée neuve, pl: Nowy wykop}
        billed: once
        when: dig_m > 30
        amount: beyond(dig_m, 30) * 46.50
        clause: §3
      rental:
        label: {en: Rental, it: Canone, fr: Location, pl: Dzierżawa}
        billed: monthly
        amount: pair_price * (1 + 0.6 * (pairs - 1)) * (1 - lookup(discounts, term)) * index
        clause: §6
      maintenance:
        label: {en: Maintenance, it: Manutenzione, fr: Maintenance, pl: Utrzymanie}
        billed: monthly
        amount: 0.006 * billed_metres * index
        clause: §7
    indexation:
      day: 01-01
      clause: §8
    delivery:
      days: if(length_m <= 10000, 45, 75) + if(dig_m > 0, 30, 0)
      penalty: min(lookup(late_delivery, days_late) * monthly_fee + 2 * beyond(days_late, 30) * daily_fee, 250% * monthly_fee)
      clause: §10
      penalty_clause: §11
    repair:
      severities:
        cut: {en: Cut, it: Interruzione, fr: Coupure, pl: Przerwa}
        degraded: {en: Degraded, it: Degrado, fr: Dégradation, pl: Pogorszenie}
      target: lookup(repairs.target, severity)
      hours: lookup(repairs.hours, severity)
      penalty: min(started(overrun, 1h) * lookup(repairs.hourly, severity), lookup(repairs.cap, severity)) * monthly_fee
      clause: §12
    availability:
      period: year
      target: lookup(areas.availability, area)
      penalty: min(started(availability_target - availability, 0.1%) * 12%, 200%) * monthly_fee
      clause: §13
    term:
      months: term
      exit_fee: monthly_fee * (months_left_in(1, 12) + 60% * months_left_in(13, 36) + 25% * months_left_in(37))
      clause: §14

examples:
  - name: 2,000 × 0.110 + 1,100 × 0.075, and 3,100 × 0.006
    rule: quote
    input: {date: 2025-06-01, product: route, answers: {area: metro, length_m: 3050, pairs: 1, term: 36}}
    expect: {one_off: 1365.00, monthly: 321.10}
  - name: The same in 2027, with each line × 1.030216
    rule: quote
    input: {date: 2027-06-01, product: route, answers: {area: metro, length_m: 3050, pairs: 1, term: 36}}
    expect: {monthly: 330.80}
