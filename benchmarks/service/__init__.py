"""The service on PostgreSQL, Redis and Celery, under load and under faults."""
