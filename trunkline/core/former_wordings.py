"""Sentences and labels that a release may have stored, and that the code no longer writes.

A stored `Phrase` is known by its English text. Each text that leaves the code gets a row here.
"""

from django.utils.translation import gettext_noop

# The stored text, and today's text that is shown in its place. It may use no new placeholder.
# An offer in a package of its own lists its rows in its declaration's `reworded`.
REWORDED: dict[str, str] = {
    "For back-office staff, who see only these providers' work.": (
        "For back-office staff and auditors, who see only these providers' work."
    ),
    "is not a length in seconds or as h:mm:ss, of up to 31 days": (
        "is not a length in seconds or as h:mm:ss, of up to 31 days, or is ambiguous"
    ),
    "is not a number of seconds, messages or KB": (
        "is not a number of seconds, messages or KB, or is ambiguous"
    ),
    "Its share of the agreed price: {line} × {agreed} / {listed} = {result}.": (
        "The service costs {agreed} a month as agreed, in place of {listed}. This line's share"
        " is {result}, in place of {line}."
    ),
    "{months} months × {monthly} = {result}.": (
        "{months} {months:month|months} × {monthly} = {result}."
    ),
    "Short by {count} hundredths of a point: ({share}) of the monthly fee of {fee} = {result}.": (
        "Short by {count} {count:hundredth|hundredths} of a point: ({share}) of the monthly "
        "fee of {fee} = {result}."
    ),
    "{count} jours ouvrables × {each}% of the monthly fee of {fee}, at most {cap}% = {result}.": (
        "{count} {count:jour ouvrable|jours ouvrables} × {each}% of the monthly fee of {fee},"
        " at most {cap}% = {result}."
    ),
    "{count} jours ouvrés after acceptance on {accepted}: {due}.": (
        "{count} {count:jour ouvré|jours ouvrés} after acceptance on {accepted}: {due}."
    ),
    "Delivery: {count} jours ouvrés from acceptance.": (
        "Delivery: {count} {count:jour ouvré|jours ouvrés} from acceptance."
    ),
    "The avis can be contested for {count} jours ouvrés, until {day}.": (
        "The avis can be contested for {count} {count:jour ouvré|jours ouvrés}, until {day}."
    ),
    "{fee} a year from {first} to {last}: {count} of {days} days.": (
        "{fee} a year from {first} to {last}: {count} {count:day|days} of {days}."
    ),
    "{count} visits were wasted. Without an answer or access by {day}, the order lapses.": (
        "{count} {count:visit was|visits were} wasted. Without an answer or access by {day}, "
        "the order lapses."
    ),
    "{what}. Delivery would be {weeks} weeks after you accept. {otherwise}": (
        "{what}. Delivery would be {weeks} {weeks:week|weeks} after you accept. {otherwise}"
    ),
    "Delivery: {weeks} weeks from acceptance.": (
        "Delivery: {weeks} {weeks:week|weeks} from acceptance."
    ),
    "The invoice follows within {count} working days of {exchanged}: {day}.": (
        "The invoice follows within {count} working {count:day|days} of {exchanged}: {day}."
    ),
    "{links} × ({fixed} + {km} started km × {per_km}) = {result}.": (
        "{links} × ({fixed} + {km} started {km:kilometre|kilometres} × {per_km}) = {result}."
    ),
    "For up to {most} ports: {price}.": "For up to {most} {most:port|ports}: {price}.",
    "{erlangs} erlangs need {required} circuits at {blocking}% blocking: {used}% of {circuits}.": (
        "{erlangs} {erlangs:erlang needs|erlangs need} {required} {required:circuit|circuits}"
        " at {blocking}% blocking: {used}% of {circuits}."
    ),
    "{months} months were not above {limit}%, so the provider may demand a reduction.": (
        "{months} {months:month was|months were} not above {limit}%, so the provider may "
        "demand a reduction."
    ),
    "A reduction can be demanded only after {months} months not above {limit}%.": (
        "A reduction can be demanded only after {months} {months:month|months} not above {limit}%."
    ),
    "{pct} is filed, with {count} circuits.": (
        "{pct} is filed, with {count} {count:circuit|circuits}."
    ),
    "{what} It replaces the one of {day}, with {count} circuits.": (
        "{what} It replaces the one of {day}, with {count} {count:circuit|circuits}."
    ),
    "The plan is filed, with {count} circuits. The answer is due by {day}.": (
        "The plan is filed, with {count} {count:circuit|circuits}. The answer is due by {day}."
    ),
    "RPV-D {main}, {count} sites": "RPV-D {main}, {count} {count:site|sites}",
    "Multipoint {circuit} from {main}, {count} sites": (
        "Multipoint {circuit} from {main}, {count} {count:site|sites}"
    ),
    "{product} with {sites} sites": "{product} with {sites} {sites:site|sites}",
    "{circuit}: {planned} planned ± {percent}% allows {lower} to {upper}. Ordered: {ordered}.": (
        "{circuit}: {planned} {planned:circuit|circuits} planned ± {percent}% allows {lower} "
        "to {upper}. Ordered: {ordered}."
    ),
    "{count} short × {percent}% of {ends} × {activation} = {fee}.": (
        "{count} {count:circuit|circuits} short × {percent}% of {ends} × {activation} = {fee}."
    ),
    "From {before} to {after} voice circuits: {lpss}": (
        "From {before} to {after} voice {after:circuit|circuits}: {lpss}"
    ),
    "Samples: {count}, on {covered} of {days} days.": (
        "Samples: {count}, on {covered} {covered:day|days} of {days}."
    ),
    "jours ouvrés": "{:jour ouvré|jours ouvrés}",
    "working days": "{:working day|working days}",
    "calendar days": "{:calendar day|calendar days}",
    "Invoice due": "Invoice to be issued by",
    "The amount must be more than nothing.": "The amount must be above zero.",
    "No delay that staff recorded is going on. The offer's own end with their cause.": (
        "No delay that staff recorded is going on. Those that the offer sets end with their cause."
    ),
    "A line whose own ends sooner is committed as long.": (
        "If the line's own commitment ends sooner, it is extended to the same day."
    ),
    "Like operations above which staff quote": (
        "Number of similar operations above which staff quote"
    ),
    "If that is otherwise.": "If it is counted differently.",
}

# Texts without a successor. Each is wrapped in `gettext_noop`, which keeps it in the catalogues.
RETIRED = (
    gettext_noop("The agreed price follows: {agreed} × {listed} / {before} = {result}."),
    gettext_noop("Availability, year so far"),
    gettext_noop("No service has had downtime in its current year."),
    gettext_noop("Only a percentage has an end."),
    gettext_noop("Year from"),
    gettext_noop("Money"),
    gettext_noop("A closed site adds {percent}% of the time allowed, rounded up to {days}: {due}."),
    gettext_noop("A suspension of {days} moves it to {due}."),
    gettext_noop("An outage of {outage} costs {percent}% of the monthly fee of {fee} = {result}."),
    gettext_noop(
        "Down for {downtime} of {reference}: {shown}%, so {percent}% of 12 × {fee} = {result}."
    ),
    gettext_noop("Out of hours, {percent}% more = {result}."),
    gettext_noop("Received on {received}, in office hours, so that day is the DIT."),
    gettext_noop(
        "Received on {received}, outside office hours, so the DIT is the next working day, {dit}."
    ),
    gettext_noop(
        "Short by {count} {count:hundredth|hundredths} of a point: ({share}) of the"
        " monthly fee of {fee} = {result}."
    ),
    gettext_noop(
        "{count} {count:jour ouvrable|jours ouvrables} × {each}% of the monthly fee of"
        " {fee}, at most {cap}% = {result}."
    ),
    gettext_noop("{count} {count:jour ouvré|jours ouvrés} after acceptance on {accepted}: {due}."),
    gettext_noop("{count} × {percent}%"),
    gettext_noop("{flat}% + {share}"),
    gettext_noop(
        "{late} past {allowed} × {units} × {percent}% of {monthly}, at most {cap} = {result}."
    ),
    gettext_noop("{what} allows {days} from the DIT: {due}."),
    gettext_noop("{what}: {count} × {price}."),
    gettext_noop("It goes into the next batch."),
    gettext_noop("The provider's equipment is to be returned by {day}."),
)
