"""The database, which is the one truth about jobs. Any call may raise DatabaseUnavailable."""

from app.settings import Settings
from app.store import schema
from app.store.database import Database
from app.store.feeders import Feeders
from app.store.health import Health
from app.store.jobs import Jobs
from app.store.leases import Leases
from app.store.results import Results
from app.store.storage import Storage
from app.store.uploads import Uploads


class Store:
    """Safe to share between threads. It connects on first use, and every call blocks."""

    def __init__(self, settings: Settings) -> None:
        self.database = Database(settings)
        storage = Storage(self.database)
        self.jobs = Jobs(self.database, storage)
        self.feeders = Feeders(self.database)
        self.results = Results(self.database)
        self.uploads = Uploads(self.database, storage)
        self.leases = Leases(self.database, settings.lease_s)
        self.health = Health(self.database, settings.lease_s)

    def migrate(self) -> str:
        return schema.migrate(self.database)

    def check_schema(self) -> str:
        """Give the database's revision, or raise SchemaMismatch."""
        return schema.check_schema(self.database)

    def close(self) -> None:
        self.database.close()
