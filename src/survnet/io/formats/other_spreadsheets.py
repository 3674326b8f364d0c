"""Spreadsheets that are not read are among the `foreign` formats."""

from survnet.io.formats.foreign import refuse_foreign as refuse_other_spreadsheets

__all__ = ["refuse_other_spreadsheets"]
