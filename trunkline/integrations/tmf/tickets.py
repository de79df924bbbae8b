"""TMF621. A trouble ticket is a fault on one service."""

from collections import defaultdict
from typing import Annotated, Any, Literal

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Coalesce, NullIf
from django.utils.translation import gettext as _
from pydantic import Base64Bytes, Field
from rest_framework.request import Request
from rest_framework.response import Response

from trunkline.accounts.models import User
from trunkline.accounts.roles import Permission
from trunkline.activity.models import Attachment
from trunkline.activity.operations import comment
from trunkline.catalog.queries import tariff_of
from trunkline.core.errors import InvalidInput, NotOffered
from trunkline.core.schemas import Paragraph, Text, require
from trunkline.infrastructure.changes.queries import last_changes
from trunkline.integrations.tmf import states
from trunkline.integrations.tmf.endpoints import (
    ForumBody,
    ForumTime,
    GivenNote,
    Reference,
    ResourceDetail,
    ResourceList,
    StoredResource,
    require_own_parties,
)
from trunkline.integrations.tmf.ordering import customers_step_now
from trunkline.integrations.tmf.queries import Filter, label_or, number_in, time_in, unsupported
from trunkline.integrations.tmf.values import INVENTORY, TICKETS, link, notes_on, parties
from trunkline.orders.plans import Json
from trunkline.sla.models import Ticket
from trunkline.sla.tickets import operations
from trunkline.sla.tickets.queries import repairable_services
from trunkline.sla.tickets.terms import REPAIR_TERMS
from trunkline.web.addresses import address

# What a request says of the ticket, with what stands there if it says nothing.
_LABELS = {
    "externalId": "",
    "name": "",
    "priority": "",
    "ticketType": "fault",
    "severity": "unrated",
}


class TroubleTickets(StoredResource):
    api, name = TICKETS, "troubleTicket"
    attributes = (
        *_LABELS,
        *("description", "status", "creationDate", "lastUpdate", "requestedResolutionDate"),
        *("expectedResolutionDate", "resolutionDate", "statusChangeReason", "channel"),
        *("relatedEntity", "relatedParty", "note", "attachment"),
    )
    filters = {
        "id": Filter("reference"),
        "status": Filter("state"),
        "description": Filter("description"),
        "creationDate": Filter("reported_at", time_in),
        "expectedResolutionDate": Filter("due_at", time_in),
        "resolutionDate": Filter("restored_at", time_in),
        "relatedEntity.id": Filter("service__reference"),
        "relatedParty.id": Filter("agreement__customer", number_in),
        **{name: Filter(f"label_{name}") for name in _LABELS},
    }

    def visible(self, user: User) -> QuerySet[Ticket]:
        return Ticket.visible_to(user)

    def prepared(self, rows: QuerySet[Ticket]) -> QuerySet[Ticket]:
        labels = {f"label_{name}": label_or(name, default) for name, default in _LABELS.items()}
        binding = NullIf("severity", Value(""))
        labels["label_severity"] = Coalesce(
            binding, labels["label_severity"], output_field=TextField()
        )
        return (
            rows.alias(**labels)
            .annotate(state=states.state_by(states.TICKET))
            .select_related("agreement__customer", "agreement__provider", "service")
        )

    def shown(self, records: list[Any]) -> list[Json]:
        notes, changed, files = notes_on(records), last_changes(records), defaultdict(list)
        references = [each.reference for each in records]
        for each in Attachment.objects.filter(subject_reference__in=references, is_private=False):
            url = settings.SITE_URL + address("api:attachment-detail", each.pk)
            files[each.subject_reference].append(
                {"id": str(each.pk), "name": each.filename, "url": url}
            )
        return [
            {
                **link(self.api, self.name, ticket.reference),
                **_LABELS,
                **ticket.customer_labels,
                **({"severity": ticket.severity} if ticket.severity else {}),
                "description": ticket.description,
                "status": ticket.state,
                "statusChangeReason": ticket.diagnosis,
                "creationDate": ticket.reported_at,
                "lastUpdate": changed[ticket],
                "expectedResolutionDate": ticket.due_at,
                "resolutionDate": ticket.restored_at,
                "channel": {"id": ticket.channel, "name": ticket.get_channel_display()},
                "relatedEntity": [
                    link(INVENTORY, "product", ticket.service)
                    | {
                        "name": ticket.service.label,
                        "role": "affectedProduct",
                        "@referredType": "Product",
                    }
                ],
                "relatedParty": parties(ticket.agreement),
                # The first is the report itself.
                "note": notes[ticket.reference][1:],
                "attachment": files[ticket.reference],
                "@type": "TroubleTicket",
            }
            for ticket in records
        ]


class GivenAttachment(ForumBody):
    name: Annotated[Text, Field(min_length=1)]
    content: Base64Bytes
    mime_type: Text = ""


class _TicketParts(ForumBody):
    external_id: Text | None = None
    name: Text | None = None
    priority: Text | None = None
    ticket_type: Text | None = None
    severity: Text | None = None
    requested_resolution_date: ForumTime | None = None
    description: Annotated[Paragraph, Field(min_length=1)] | None = None
    note: Annotated[list[GivenNote], Field(max_length=200)] = []
    attachment: list[GivenAttachment] = []

    @property
    def own_labels(self) -> dict[str, str]:
        return self.labels(
            "external_id",
            "name",
            "priority",
            "ticket_type",
            "severity",
            "requested_resolution_date",
        )

    def add_to(self, ticket: Ticket, user: User) -> None:
        """A patch sends all notes, so those that are there already are passed by."""
        known = {note["id"] for note in notes_on([ticket])[ticket.reference]}
        for note in (each for each in self.note if each.id not in known):
            comment(actor=user, subject=ticket, text=note.text)
        if files := [SimpleUploadedFile(each.name, each.content) for each in self.attachment]:
            comment(actor=user, subject=ticket, files=files)


class GivenTicket(_TicketParts):
    description: Annotated[Paragraph, Field(min_length=1)]
    severity: Text
    ticket_type: Text
    related_entity: Annotated[list[Reference], Field(min_length=1, max_length=1)]
    related_party: list[Reference] = []
    status: Literal["acknowledged"] = "acknowledged"


class TicketPatch(_TicketParts):
    status: Text = ""
    status_change_reason: Paragraph = ""


class TroubleTicketList(ResourceList):
    write_permission = Permission.REPORT_FAULTS

    @transaction.atomic
    def post(self, request: Request) -> Response:
        """200 if the service has a live ticket, which this report then joins."""
        body = GivenTicket.parse(request.data)
        named = body.related_entity[0].id.upper()
        services = repairable_services(self.user).filter(Q(reference=named) | Q(circuit_id=named))
        if (service := services.first() if named else None) is None:
            message = _("Faults cannot be reported on %(service)s.") % {"service": named}
            raise InvalidInput(message, field="relatedEntity.0.id")
        require_own_parties(body.related_party, service.agreement)
        tariff = tariff_of(service.latest_version.price_list)
        has_severities = REPAIR_TERMS[service.product_key].severities(tariff)
        ticket, is_new = operations.report_fault(
            actor=self.user,
            service=service,
            description=body.description,
            severity=body.severity if has_severities else "",
        )
        ticket.customer_labels = body.own_labels | ticket.customer_labels
        ticket.save(update_fields=["customer_labels"])
        body.add_to(ticket, self.user)
        return self.answer(ticket.reference, 201 if is_new else 200)


class TroubleTicketDetail(ResourceDetail):
    write_permission = Permission.COMMENT

    @transaction.atomic
    def patch(self, request: Request, key: str) -> Response:
        ticket = self.resource.record(self.user, key)
        body, state = TicketPatch.parse(request.data), ticket.state
        if ticket.severity and body.severity not in (None, ticket.severity):
            raise NotOffered(
                _("This severity sets the time to repair. Only the provider can correct it."),
                field="severity",
            )
        if body.description or body.own_labels:
            operations.reword(
                actor=self.user, ticket=ticket, description=body.description, labels=body.own_labels
            )
        body.add_to(ticket, self.user)
        if body.status not in ("", state):
            self._move(ticket, body)
        elif body.status_change_reason not in ("", ticket.diagnosis):
            raise InvalidInput(_("This field is required."), field="status")
        return self.answer(key)

    def _move(self, ticket: Ticket, body: TicketPatch) -> None:
        if body.status == "closed":
            with customers_step_now(self.user):
                operations.confirm(actor=self.user, ticket=ticket)
            if body.status_change_reason:
                comment(actor=self.user, subject=ticket, text=body.status_change_reason)
        elif body.status in ("inProgress", "acknowledged"):
            reason = require(body.status_change_reason or None, "statusChangeReason")
            operations.reopen(actor=self.user, ticket=ticket, reason=reason)
        else:
            raise unsupported(body.status, ["closed", "inProgress"], "status")
