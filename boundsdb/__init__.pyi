# The public names. Type checkers read this file, and so does `__init__.py`.

from ._api.comparing import compare as compare
from ._api.functions import check as check
from ._api.functions import estimate_search as estimate_search
from ._api.functions import open_store as open_store
from ._api.functions import search as search
from ._api.functions import verify_files as verify_files
from ._api.store import Store as Store
from ._bounds.dataset_interface import Status as Status
from ._bounds.densest_set import Densest as Densest
from ._campaign.improve_summary import SearchResult as SearchResult
from ._campaign.improve_summary import Summary as Summary
from ._campaign.prove.prove_summary import Proof as Proof
from ._campaign.prove.prove_summary import ProofResult as ProofResult
from ._campaign.prove.recheck_units import Recheck as Recheck
from ._campaign.prove.recheck_units import RecheckedUnit as RecheckedUnit
from ._campaign.prove.repeat_verdict import Repeat as Repeat
from ._campaign.replay_task import Replay as Replay
from ._core.bound_records import Bound as Bound
from ._core.bound_records import Standing as Standing
from ._core.comparison_records import ComparedRun as ComparedRun
from ._core.comparison_records import Comparison as Comparison
from ._core.comparison_records import ComparisonError as ComparisonError
from ._core.errors import BoundsError as BoundsError
from ._core.errors import InputError as InputError
from ._core.errors import NotAdmissibleError as NotAdmissibleError
from ._core.errors import SearchError as SearchError
from ._core.errors import StoreError as StoreError
from ._core.errors import UsageError as UsageError
from ._core.records import Certificate as Certificate
from ._core.records import Entry as Entry
from ._core.records import ImportedSource as ImportedSource
from ._core.records import Run as Run
from ._core.records import Verdict as Verdict
from ._core.refutation_records import Refutation as Refutation
from ._core.watcher import Watcher as Watcher
from ._importing.import_report import Change as Change
from ._importing.import_report import Imported as Imported
from ._store.audit import Audit as Audit

__version__: str
