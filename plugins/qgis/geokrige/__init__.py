# SPDX-License-Identifier: GPL-2.0-or-later
"""A Processing provider that launches the geokrige-gis program."""
from typing import Any


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .provider import Plugin

    return Plugin()
