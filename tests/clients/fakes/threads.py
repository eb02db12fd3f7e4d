"""One issue's comments, in each tracker's API."""

from dataclasses import dataclass, field

from tests.clients.fakes.site import Answer, paged

ROUTES = {
    "github": ("/repos/acme/shop/issues/12/comments", "PATCH /repos/acme/shop/issues/comments"),
    "gitlab": ("/api/v4/projects/acme%2Fshop/issues/12/notes", None),
    "gitlab merge request": ("/api/v4/projects/7/merge_requests/12/notes", None),
    "jira cloud": ("/rest/api/3/issue/SHOP-12/comment", None),
    "jira server": ("/rest/api/2/issue/SHOP-12/comment", None),
    "redmine": ("/issues/12.json", "PUT /journals"),
}


@dataclass
class Thread:
    """`comments` holds [author, body]; the id is the position plus one. Anyone's comment can be edited."""

    kind: str
    comments: list = field(default_factory=list)
    me: str = "me"

    def __call__(self, call):
        if "s3cret" not in call.headers.get("authorization", call.headers.get("x-redmine-api-key", "")):
            return Answer({"message": "Bad credentials"}, 401)
        route, edit = ROUTES[self.kind]
        folder, _, name = call.path.rpartition("/")
        if call.path == route:
            return self._list(call) if call.method == "GET" else self._save(call, len(self.comments))
        if f"{call.method} {folder}" == (edit or f"PUT {route}"):
            return self._save(call, int(name.removesuffix(".json")) - 1)
        if name == "user" and self.me.endswith("[bot]"):
            return Answer({"message": "Resource not accessible by integration"}, 403)
        known = {
            "user": self._user(self.me),
            "myself": self._user(self.me),
            "current.json": {"user": self._user(self.me)},
            "graphql": {"data": {"viewer": {"login": self.me.removesuffix("[bot]")}}},
            "serverInfo": {"deploymentType": "Cloud" if self.kind == "jira cloud" else "Server"},
        }
        return Answer(known[name]) if name in known else Answer({}, 404)

    def _user(self, name):
        return {
            {"github": "login", "jira cloud": "accountId", "jira server": "key"}.get(self.kind, "id"): name
        }

    def _list(self, call):
        who = "user" if self.kind in ("github", "redmine") else "author"
        text = "notes" if self.kind == "redmine" else "body"
        rows = [
            {"id": n, who: self._user(author), text: body}
            for n, (author, body) in enumerate(self.comments, 1)
        ]
        if self.kind == "redmine":
            return Answer({"issue": {"journals": rows}})
        if self.kind.startswith("jira"):
            start = int(call.query["startAt"])
            return Answer({"comments": rows[start : start + 50], "total": len(rows)})
        return paged(call, rows)

    def _save(self, call, position):
        new = position == len(self.comments)
        if self.kind == "redmine":
            body, answer = call.json["issue" if new else "journal"]["notes"], Answer(b"", 204)
        else:
            body, answer = call.json["body"], Answer({"id": position + 1}, 201 if new else 200)
        if isinstance(body, dict) != (self.kind == "jira cloud"):
            return Answer({"errorMessages": ["Comment body is not valid"]}, 400)
        if new:
            self.comments.append([self.me, body])
        self.comments[position][1] = body
        return answer
