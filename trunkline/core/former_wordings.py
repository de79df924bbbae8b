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
        "Short by {count} hundredths of a point: ({share}) of the monthly fee of {fee} = {result}."
    ),
    gettext_noop(
        "{count} jours ouvrables × {each}% of the monthly fee of {fee}, at most {cap}% = {result}."
    ),
    gettext_noop("{count} jours ouvrés after acceptance on {accepted}: {due}."),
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
