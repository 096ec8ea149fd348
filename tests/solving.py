from boundsdb._campaign.result_recorder import as_submitted
from boundsdb._verifier import verify


def elements_of(find):
    """A solver's find, as the verifier reads it."""
    return verify(as_submitted(find)).offsets
