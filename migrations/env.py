"""Run the revisions inside the transaction that the store has opened."""

from alembic import context

attributes = context.config.attributes
context.configure(connection=attributes["connection"], render_as_batch=True)
attributes["first_revision"] = context.get_context().get_current_revision()
context.run_migrations()
