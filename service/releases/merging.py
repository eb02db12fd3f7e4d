"""Releases from several sources as one list that a policy can hold."""

import json
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime

from schemas.limits import MAX_RELEASES
from service.findings import Finding
from service.ingest.policy import MAX_POLICY_BYTES
from service.releases.faults import NoRoom
from service.releases.names import release_key

# Of the longest date, with the quotes and punctuation round an entry.
DATE_BYTES = 32
# In a new policy. The rest is for the other settings, and for the team's own edits.
ROOM_FOR_RELEASES = MAX_POLICY_BYTES // 2


def merged(
    own: Mapping[str, datetime],
    sources: Iterable[Mapping[str, datetime]],
    room: int,
    tell: Callable[[Finding], None],
) -> dict[str, datetime]:
    """`own`, and the newest others that fit in `room` bytes. Where two name one release, the first wins."""
    added: dict[str, datetime] = {}
    for source in sources:
        known = {release_key(name) for name in (*own, *added)}
        added |= {name: date for name, date in source.items() if release_key(name) not in known}
    newest = sorted(added, key=added.__getitem__, reverse=True)
    kept = dict(own)
    for count, name in enumerate(newest):
        room -= len(json.dumps(name)) + DATE_BYTES
        if room < 0 or len(kept) == MAX_RELEASES:
            tell(NoRoom(len(newest), len(newest) - count, name, added[name]))
            break
        kept[name] = added[name]
    return dict(sorted(kept.items(), key=lambda release: release[1]))


def with_carried(own: Mapping[str, datetime], carried: Mapping[str, datetime]) -> dict[str, datetime]:
    """The user's `own` releases, and the newest others that the export carries."""
    given = set(map(release_key, own))
    others = sorted((name for name in carried if release_key(name) not in given), key=carried.__getitem__)
    return {name: carried[name] for name in others[::-1][: MAX_RELEASES - len(own)]} | dict(own)
