"""The exceptions with which Arabesque refuses input."""


class GeometryError(ValueError):
    """A refusal. Its message names the cause and the remedy, in the user's words."""


class IndeterminateMatch(GeometryError):
    """A pattern has infinitely many images in the design."""


class NotPlanar(GeometryError):
    """Points that must lie in one plane do not."""


class PastALimit(GeometryError):
    """Work has passed one of the `limits`, or is on course to."""
