"""The reasons, apart from bad settings, for which a live ornament is not rebuilt."""

from ...geometry.base.errors import GeometryError

FORMAT_VERSION = 1
DIFFERS_FROM_SETTINGS = (
    "This geometry differs from what the settings give, perhaps by edits by hand, and the next change replaces it: "
    "use Make Static to keep it"
)
_EDITED = "was edited by hand, and a rebuild would lose that: press Discard Edits, or keep them with Make Static"


class EditedByHand(GeometryError):
    """A rebuild would overwrite the user's own work."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name[0].upper()}{name[1:]} {_EDITED}")


class TooSlow(GeometryError):
    """A live rebuild was given up, to keep the window responsive."""


def is_about_edits(message: str) -> bool:
    """Whether the message that an ornament shows can be answered by discarding edits."""
    return message.endswith(_EDITED) or message == DIFFERS_FROM_SETTINGS
