"""The documented home of `read_human_database`."""

from .readers.human_databases import read_human_database

__all__ = ["read_human_database"]
