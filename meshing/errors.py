"""The one error of this package."""


class MeshError(RuntimeError):
    """No mesh could be made of this geometry."""
