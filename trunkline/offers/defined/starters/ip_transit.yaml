# An invented carrier with invented figures.
key: ip_transit
name: {en: IP transit, it: Transito IP, fr: Transit IP, pl: Tranzyt IP}
summary: {en: "A committed rate, with burst at the 95th percentile.", it: "Banda impegnata, con eccedenza al 95º percentile.", fr: "Un débit souscrit, avec dépassement au 95e centile.", pl: Pasmo gwarantowane z nadwyżką według 95. percentyla.}
valid_from: 2025-01-01
country: GB
subdivision: ENG
time_zone: Europe/London
currency: GBP
languages: [en, it, fr, pl]
hours:
  extended: mon-fri 08:00-20:00, sat 09:00-13:00

tables:
  ports:
    title: {en: Ports, it: Porte, fr: Ports, pl: Porty}
    clause: §2
    keys: [port]
    columns:
      least: {en: least commitment, it: impegno minimo, fr: engagement minimal, pl: najmniejsze pasmo}
      most: {en: greatest commitment, it: impegno massimo, fr: engagement maximal, pl: największe pasmo}
      installation: {en: installation, it: installazione, fr: installation, pl: instalacja}
      monthly: {en: a month, it: al mese, fr: par mois, pl: miesięcznie}
      days: {en: working days to deliver, it: giorni lavorativi per la consegna, fr: jours ouvrés de livraison, pl: dni robocze na dostawę}
    rows:
      - [1g, 100, 1000, 250.00, 40.00, 10]
      - [10g, 1000, 10000, 500.00, 145.00, 15]
      - [100g, 10000, 100000, 1500.00, 640.00, 25]
  rates:
    title: {en: Rate for each Mbit/s, it: Tariffa per Mbit/s, fr: Tarif par Mbit/s, pl: Stawka za Mbit/s}
    clause: §4
    keys: [commit]
    columns: [rate]
    rows:
      - [below 1000, 0.6150]
      - [from 1000, 0.3425]
      - [from 5000, 0.2135]
      - [from 20000, 0.1275]
  discounts:
    title: {en: Term discount, it: Sconto di durata, fr: Remise de durée, pl: Rabat za okres}
    clause: §5
    keys: [term]
    columns: [discount]
    rows:
      - [12, 0%]
      - [24, 5%]
      - [36, 12.5%]
  low_availability:
    title: {en: Low availability, it: Disponibilità insufficiente, fr: Disponibilité insuffisante, pl: Zbyt niska dostępność}
    clause: §11
    keys: [availability]
    columns: [share]
    rows:
      - [from 99.99%, 0%]
      - [from 99.9%, 5%]
      - [from 99.5%, 12.5%]
      - [from 98%, 30%]
      - [below 98%, 100%]

products:
  transit:
    name: {en: IP transit, it: Transito IP, fr: Transit IP, pl: Tranzyt IP}
    summary: {en: A port with a committed rate., it: Una porta con banda impegnata., fr: Un port avec un débit souscrit., pl: Port z pasmem gwarantowanym.}
    title: [port, commit]
    questions:
      port:
        label: {en: Port, it: Porta, fr: Port, pl: Port}
        type: choice
        choices: {1g: 1 GE, 10g: 10 GE, 100g: 100 GE}
      commit:
        label: {en: Committed rate, it: Banda impegnata, fr: Débit souscrit, pl: Pasmo gwarantowane}
        type: number
        unit: Mbit/s
        min: lookup(ports.least, port)
        max: lookup(ports.most, port)
        step: 100
        clause: §2
      term:
        label: {en: Term, it: Durata, fr: Durée, pl: Okres umowy}
        type: choice
        choices: [12, 24, 36]
        unit: {en: months, it: mesi, fr: mois, pl: mies.}
      ddos:
        label: {en: DDoS protection, it: Protezione DDoS, fr: Protection DDoS, pl: Ochrona DDoS}
        type: flag
      bgp_sessions:
        label: {en: BGP sessions, it: Sessioni BGP, fr: Sessions BGP, pl: Sesje BGP}
        type: number
        min: 1
        max: 8
        default: 1
    values:
      traffic:
        label: {en: Measured traffic, it: Traffico misurato, fr: Trafic mesuré, pl: Ruch zmierzony}
        formula: round_up(max(percentile(inbound, 95%), percentile(outbound, 95%)))
        clause: §6
    lines:
      installation:
        label: {en: Installation, it: Installazione, fr: Installation, pl: Instalacja}
        billed: once
        amount: if(term = 36, 0.00, lookup(ports.installation, port))
        clause: §3
      port_fee:
        label: {en: Port fee, it: Canone della porta, fr: Abonnement du port, pl: Opłata za port}
        billed: monthly
        amount: lookup(ports.monthly, port)
        clause: §5
      commitment:
        label: {en: Committed rate, it: Banda impegnata, fr: Débit souscrit, pl: Pasmo gwarantowane}
        billed: monthly
        amount: commit * lookup(rates, commit) * (1 - lookup(discounts, term))
        clause: §5
      protection:
        label: {en: DDoS protection, it: Protezione DDoS, fr: Protection DDoS, pl: Ochrona DDoS}
        billed: monthly
        when: ddos
        amount: max(75.00, 18% * commit * lookup(rates, commit))
        clause: §5
      further_sessions:
        label: {en: Further BGP sessions, it: Sessioni BGP aggiuntive, fr: Sessions BGP supplémentaires, pl: Dodatkowe sesje BGP}
        billed: monthly
        when: bgp_sessions > 2
        amount: beyond(bgp_sessions, 2) * 12.00
        clause: §5
    delivery:
      days: lookup(ports.days, port)
      counted: working
      cut_off: "17:00"
      late_counted: calendar
      penalty: min(days_late, 15) * daily_fee
      clause: §8
      penalty_clause: §9
    repair:
      severities: {p1: P1, p2: P2}
      target: if(severity = "p1", 4h, 10h)
      hours: if(severity = "p1", always, extended)
      penalty: if(severity = "p1", min(started(overrun, 1h) * 8%, 60%) * monthly_fee, 40.00)
      clause: §10
    availability:
      period: month
      target: 99.99%
      penalty: lookup(low_availability, availability) * monthly_fee
      clause: §11
    term:
      months: term
      renews_for: 12
      notice_days: 60
      exit_fee: if(is_renewal, 50%, 100%) * monthly_fee * months_left
      clause: §12, §13
    changes:
      - answers: [ddos, bgp_sessions]
        days: 3
      - label: {en: Higher commitment, it: Aumento della banda, fr: Hausse du débit, pl: Zwiększenie pasma}
        answers: [commit]
        when: commit > old.commit
        days: 3
    meters:
      traffic:
        label: {en: Traffic, it: Traffico, fr: Trafic, pl: Ruch}
        kind: samples
        unit: Mbit/s
        lines:
          burst:
            label: {en: Burst, it: Eccedenza, fr: Dépassement, pl: Nadwyżka}
            amount: beyond(traffic, commit) * 125% * lookup(rates, commit)
            clause: §7

examples:
  - name: 145.00, and 2,000 × 0.3425 less 5%
    rule: quote
    input: {product: transit, answers: {port: 10g, commit: 2000, term: 24}}
    expect: {one_off: 500.00, monthly: 795.75}
  - name: Half of 101.50 for the six months left of a renewal
    rule: termination
    input: {product: transit, answers: {port: 1g, commit: 100, term: 12}, started_on: 2025-01-01, last_day: 2026-06-30}
    expect: {fee: 304.50}
