"""POST /import: a tracker export or a failure table as data for the other routes."""

from pydantic import ValidationError

from schemas.importing import ImportOptions, ImportReply
from service.answers.wording.problems import problem_from
from service.errors import InputError, LimitError
from service.ingest.reader import read_file


def import_export(content: bytes, options: ImportOptions) -> ImportReply:
    """Raises InputError, naming the row and column where there is one, or LimitError."""
    try:
        return read_file(content, options)
    except ValidationError as error:
        problem = problem_from(error)
        kind = LimitError if problem.status == 413 else InputError
        raise kind(problem.errors[0].message, problem.errors[0].field) from None
