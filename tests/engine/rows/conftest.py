from tests.engine.runs.conftest import workers_only_if_asked  # noqa: F401
