"""Sending a file through the API, as far as its preview or to the end."""

from django.core.files.uploadedfile import SimpleUploadedFile

from trunkline.activity.jobs import run_job
from trunkline.activity.models import Job


def work_on_imports():
    for job in Job.objects.filter(subscriber="imports.work_on_import"):
        run_job(job.pk)


class Sent:
    def __init__(self, world, kind, content, *, by=None, name="file.csv", **fields):
        self.world, self.api = world, world.api(by or world.admin)
        if isinstance(content, str):
            content = content.encode()
        if by is None and kind != "price_list":
            fields.setdefault("provider", world.provider.pk)
        body = {"file": SimpleUploadedFile(name, content), **fields}
        response = self.api.post(f"/api/v1/import-kinds/{kind}/imports/", body, format="multipart")
        assert response.status_code == 201, response.json()
        self.id = response.json()["id"]
        self._catch_up()

    def step(self, name, **body):
        response = self.api.post(f"/api/v1/imports/{self.id}/{name}/", body, format="json")
        assert response.status_code == 200, (response.json(), self.problems)
        self._catch_up()
        return self

    def _catch_up(self):
        work_on_imports()
        self.world.work()
        self.shown = self.api.get(f"/api/v1/imports/{self.id}/").json()
        self.status, self.report = self.shown["status"], self.shown["report"]

    @property
    def counts(self):
        assert self.report, self.shown
        return self.report["added"], self.report["changed"], self.report["unchanged"]

    @property
    def problems(self):
        """By line and column."""
        return {(each["line"], each["column"]): each["message"] for each in self.shown["problems"]}


def imported(world, kind, content, **more):
    sent = Sent(world, kind, content, **more).step("confirm")
    assert sent.status == "done", sent.shown
    return sent
