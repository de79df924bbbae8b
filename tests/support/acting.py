class Acting:
    """Takes actions in `self.world` as its people would."""

    def act(self, user, subject, action, **body):
        """Through the API, which must take it."""
        response = self.attempt(user, subject, action, **body)
        assert response.status_code == 200, response.json()
        return self.world.settled(subject)

    def attempt(self, user, subject, action, **body):
        url = f"/api/v1{subject.get_absolute_url()}{action}/"
        return self.world.api(user).post(url, body, format="json")

    def refusal(self, user, subject, action, **body):
        response = self.attempt(user, subject, action, **body)
        assert 400 <= response.status_code < 500
        return str(response.json()["error"])
