from schemas.policy import Policy
from service.answers.gate import gate

NO_BLOCKER = Policy(version=1, rules=[{"name": "no open blocker", "severity": ["Blocker"], "max_open": 0}])


def blocker_verdict(content):
    return gate(content.encode() if isinstance(content, str) else content, NO_BLOCKER).verdict
