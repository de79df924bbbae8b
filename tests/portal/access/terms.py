"""The words in which each area says who may reach its URLs."""

from dataclasses import dataclass

ADMIN = frozenset({"admin"})
STAFF = ADMIN | {"staff"}
ORDERERS = frozenset({"orderer", "account_admin"})
USER_MANAGERS = ADMIN | {"account_admin"}
COMMENTERS = STAFF | ORDERERS
SIGNED_IN = COMMENTERS | {"viewer"}
PUBLIC = SIGNED_IN | {"anonymous"}
NOBODY = frozenset()


@dataclass(frozen=True)
class Access:
    """`private_to` says which outsiders get a 404: other "customer"s, other "provider"s' staff."""

    read: frozenset
    args: tuple = ()
    write: frozenset | None = None
    private_to: tuple = ()


BOTH = ("customer", "provider")


def subject_urls(name, subject, actions):
    args = (subject.reference,)
    rules = {
        f"{name}-list": Access(SIGNED_IN),
        f"api:{name}-list": Access(SIGNED_IN),
        **{
            url_name: Access(SIGNED_IN, args, private_to=BOTH)
            for url_name in (
                name,
                f"api:{name}-detail",
                f"api:{name}-timeline",
                f"api:{name}-actions",
            )
        },
    }
    for roles, names in {**actions, COMMENTERS: f"comment {actions.get(COMMENTERS, '')}"}.items():
        for action in names.split():
            rules[f"{name}-{action}"] = rules[f"api:{name}-{action}"] = Access(
                roles, args, None, BOTH
            )
    return rules


def record_urls(name, record, read, write, private_to=(), *, addable=True):
    rules = {
        f"{name}-list": Access(read),
        f"api:{name}-list": Access(read, write=write),
        name: Access(read, (record.pk,), write, private_to),
        f"api:{name}-detail": Access(read, (record.pk,), write, private_to),
        f"api:{name}-history": Access(read, (record.pk,), write, private_to),
    }
    return rules | ({f"{name}-add": Access(write)} if addable else {})


def own(roles, *args, write=None):
    return Access(roles, args, write, BOTH)
