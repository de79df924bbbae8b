# An invented carrier with invented figures.
key: ethernet
name: {en: Ethernet access, it: Accesso Ethernet, fr: Accès Ethernet, pl: Dostęp Ethernet}
summary: {en: Lines from a site to a hand-over port., it: Linee da una sede a una porta di consegna., fr: Des liens entre un site et un port de livraison., pl: Łącza z lokalizacji do portu styku.}
valid_from: 2025-01-01
country: FR
time_zone: Europe/Paris
currency: EUR
languages: [fr, en, it, pl]
hours:
  office: mon-fri 08:00-18:00

tables:
  ports:
    title: {en: Ports, it: Porte, fr: Ports, pl: Porty}
    clause: §3
    keys: [port_speed]
    columns:
      once: {en: once, it: una tantum, fr: une fois, pl: jednorazowo}
      monthly: {en: a month, it: al mese, fr: par mois, pl: miesięcznie}
    rows:
      - [1g, 600.00, 85.00]
      - [10g, 1500.00, 310.00]
  access_fees:
    title: {en: Access fee, it: Contributo di accesso, fr: Frais d’accès, pl: Opłata za dostęp}
    clause: §4
    keys: [zone]
    across: term
    columns: [12, 24, 36]
    rows:
      - [A, 900.00, 450.00, 0.00]
      - [B, 1400.00, 700.00, 0.00]
      - [C, 2400.00, 1600.00, 800.00]
  base_fees:
    title: {en: Base fee, it: Canone base, fr: Abonnement de base, pl: Opłata podstawowa}
    clause: §4
    keys: [speed, zone]
    across: term
    columns: [12, 24, 36]
    rows:
      - [10, A, 129.00, 119.00, 105.50]
      - [10, B, 164.00, 151.00, 134.50]
      - [10, C, 219.00, 202.00, 179.90]
      - [100, A, 265.00, 243.50, 217.30]
      - [100, B, 338.00, 311.00, 276.70]
      - [100, C, 455.00, 418.50, 372.10]
      - [1000, A, 590.00, 542.50, 483.90]
      - [1000, B, "-", 689.00, 614.30]
      - [1000, C, "-", "-", "-"]
  lead_times:
    title: {en: Working days to deliver, it: Giorni lavorativi per la consegna, fr: Jours ouvrés de livraison, pl: Dni robocze na dostawę}
    clause: §7
    keys: [zone]
    columns: [days]
    rows:
      - [A, 20]
      - [B, 30]
      - [C, 45]
  classes:
    title: {en: Repair classes, it: Classi di ripristino, fr: Classes de rétablissement, pl: Klasy naprawy}
    clause: §9
    keys: [repair_class]
    columns:
      hours: {en: hours, it: orario, fr: horaires, pl: godziny}
      target: {en: time to repair, it: tempo di ripristino, fr: délai de rétablissement, pl: czas naprawy}
      availability: {en: availability, it: disponibilità, fr: disponibilité, pl: dostępność}
    rows:
      - [standard, office, 6h, 99.7%]
      - [plus, always, 4h, 99.95%]
  late_repair:
    title: {en: Late repair, it: Ripristino in ritardo, fr: Rétablissement tardif, pl: Opóźniona naprawa}
    clause: §10
    keys: [overrun]
    columns: [share]
    rows:
      - [up to 2h, 10%]
      - [up to 6h, 25%]
      - [up to 12h, 50%]
      - [over 12h, 100%]
  low_availability:
    title: {en: Low availability, it: Disponibilità insufficiente, fr: Disponibilité insuffisante, pl: Zbyt niska dostępność}
    clause: §11
    keys: [repair_class, availability]
    columns: [share]
    rows:
      - [standard, from 99.7%, 0%]
      - [standard, from 99.4%, 20%]
      - [standard, from 99%, 50%]
      - [standard, below 99%, 100%]
      - [plus, from 99.95%, 0%]
      - [plus, from 99.85%, 20%]
      - [plus, from 99.5%, 50%]
      - [plus, below 99.5%, 100%]

products:
  port:
    name: {en: Port, it: Porta, fr: Port, pl: Port}
    summary: {en: The hand-over to your network., it: Il punto di consegna alla vostra rete., fr: Le point de livraison vers votre réseau., pl: Punkt styku z Państwa siecią.}
    questions:
      port_speed:
        label: {en: Speed, it: Velocità, fr: Débit, pl: Przepływność}
        type: choice
        choices: {1g: 1 Gbit/s, 10g: 10 Gbit/s}
    lines:
      set_up:
        label: {en: Set-up, it: Attivazione, fr: Mise en service, pl: Instalacja}
        billed: once
        amount: lookup(ports.once, port_speed)
        clause: §3
      port_fee:
        label: {en: Port fee, it: Canone della porta, fr: Abonnement du port, pl: Opłata za port}
        billed: monthly
        amount: lookup(ports.monthly, port_speed)
        clause: §3
    delivery:
      days: 15
      counted: working
      cut_off: "16:00"
      penalty: min(days_late * 4%, 100%) * monthly_fee
      clause: §7
      penalty_clause: §8
    repair:
      target: lookup(classes.target, "plus")
      hours: lookup(classes.hours, "plus")
      penalty: lookup(late_repair, overrun) * monthly_fee
      clause: §9
      penalty_clause: §10
    availability:
      period: year
      target: lookup(classes.availability, "plus")
      hours: lookup(classes.hours, "plus")
      penalty: lookup(low_availability, "plus", availability) * monthly_fee
      clause: §11
    term:
      months: 12
      exit_fee: monthly_fee * months_left
      clause: §12

  line:
    name: {en: Line, it: Linea, fr: Lien, pl: Łącze}
    summary: {en: It joins one site to one of your ports., it: Collega una sede a una delle vostre porte., fr: Il relie un site à l’un de vos ports., pl: Łączy lokalizację z jednym z Państwa portów.}
    title: [speed, zone]
    questions:
      port:
        label: {en: Port, it: Porta, fr: Port, pl: Port}
        type: service
        of: [port]
      speed:
        label: {en: Speed, it: Velocità, fr: Débit, pl: Przepływność}
        type: choice
        choices: [10, 100, 1000]
        unit: Mbit/s
      zone:
        label: {en: Zone, it: Zona, fr: Zone, pl: Strefa}
        type: choice
        choices:
          A: {en: Zone A, it: Zona A, fr: Zone A, pl: Strefa A}
          B: {en: Zone B, it: Zona B, fr: Zone B, pl: Strefa B}
          C: {en: Zone C, it: Zona C, fr: Zone C, pl: Strefa C}
      term:
        label: {en: Term, it: Durata, fr: Durée, pl: Okres umowy}
        type: choice
        choices: [12, 24, 36]
        unit: {en: months, it: mesi, fr: mois, pl: mies.}
      repair_class:
        label: {en: Repair class, it: Classe di ripristino, fr: Classe de rétablissement, pl: Klasa naprawy}
        type: choice
        choices: {standard: Standard, plus: Plus}
        default: standard
      second_route:
        label: {en: Second route, it: Secondo percorso, fr: Second cheminement, pl: Druga trasa}
        type: flag
      vlans:
        label: {en: VLANs, it: VLAN, fr: VLAN, pl: Sieci VLAN}
        type: number
        min: 1
        max: 20
        default: 1
    forbidden:
      - when: second_route and (zone = "C" or repair_class <> "plus")
        message: {en: "A second route needs class Plus, and zone A or B.", it: Il secondo percorso richiede la classe Plus e la zona A o B., fr: Un second cheminement exige la classe Plus et la zone A ou B., pl: Druga trasa wymaga klasy Plus oraz strefy A lub B.}
        question: second_route
        clause: §5
    lines:
      access_fee:
        label: {en: Access fee, it: Contributo di accesso, fr: Frais d’accès, pl: Opłata za dostęp}
        billed: once
        amount: lookup(access_fees, zone, term)
        clause: §4
      base_fee:
        label: {en: Base fee, it: Canone base, fr: Abonnement de base, pl: Opłata podstawowa}
        billed: monthly
        amount: lookup(base_fees, speed, zone, term)
        clause: §4
      class_plus:
        label: {en: Class Plus, it: Classe Plus, fr: Classe Plus, pl: Klasa Plus}
        billed: monthly
        when: repair_class = "plus"
        amount: max(30.00, 15% * base_fee)
        clause: §5
      route_set_up:
        label: {en: Building the second route, it: Realizzazione del secondo percorso, fr: Construction du second cheminement, pl: Budowa drugiej trasy}
        billed: once
        when: second_route
        amount: 750.00
        clause: §5
      route_fee:
        label: {en: Second route, it: Secondo percorso, fr: Second cheminement, pl: Druga trasa}
        billed: monthly
        when: second_route
        amount: 35% * base_fee
        clause: §5
      further_vlans:
        label: {en: Further VLANs, it: VLAN aggiuntive, fr: VLAN supplémentaires, pl: Dodatkowe sieci VLAN}
        billed: monthly
        when: vlans > 3
        amount: beyond(vlans, 3) * 4.50
        clause: §5
    delivery:
      days: lookup(lead_times, zone) + if(second_route, 10, 0)
      counted: working
      cut_off: "16:00"
      penalty: min(days_late * 4%, 100%) * monthly_fee
      clause: §7
      penalty_clause: §8
    repair:
      target: lookup(classes.target, repair_class)
      hours: lookup(classes.hours, repair_class)
      penalty: lookup(late_repair, overrun) * monthly_fee
      clause: §9
      penalty_clause: §10
    availability:
      period: year
      target: lookup(classes.availability, repair_class)
      hours: lookup(classes.hours, repair_class)
      penalty: lookup(low_availability, repair_class, availability) * monthly_fee
      clause: §11
    term:
      months: term
      exit_fee: monthly_fee * months_left
      clause: §12
    changes:
      - answers: [vlans, repair_class]
        days: 5
      - label: {en: Higher speed, it: Aumento di velocità, fr: Hausse de débit, pl: Zwiększenie przepływności}
        answers: [speed]
        when: speed > old.speed
        days: 10

examples:
  - name: 243.50 + 15% of it + two VLANs
    rule: quote
    input: {product: line, answers: {port: any, speed: 100, zone: A, term: 24, repair_class: plus, vlans: 5}}
    expect: {one_off: 450.00, monthly: 289.03}
  - name: A dash in the table
    rule: quote
    input: {product: line, answers: {port: any, speed: 1000, zone: C, term: 12}}
    error: not_offered
  - name: Three hours late earn 25% of 85.00
    rule: repair
    input: {product: port, answers: {port_speed: 1g}, opened_at: 2026-03-02T10:00, restored_at: 2026-03-02T17:00}
    expect: {due_at: 2026-03-02T14:00, penalty: 21.25}
