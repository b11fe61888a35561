"""Pickles from earlier releases look for these modules in core/, where they used to be.

One missing name would stop a whole file from opening, and any trace that is in it.
"""

import sys

from nmteach.reading import narration, tables, verify

sys.modules["nmteach.core.narration"] = narration
sys.modules["nmteach.core.table"] = tables
sys.modules["nmteach.core.tables"] = tables
sys.modules["nmteach.core.verify"] = verify
