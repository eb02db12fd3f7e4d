from tests.clients.fakes import *  # noqa: F403
