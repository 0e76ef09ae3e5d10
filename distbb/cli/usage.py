"""A mistake in the command line itself, in the words that distbb uses for any other."""

import typer

_EXPECTED = {"int_parsing": "a whole number", "float_parsing": "a number"}


def explained(mistake: typer.TyperException) -> str:
    message = _unparsed(mistake) or mistake.format_message().replace("Value error, ", "")
    context = getattr(mistake, "ctx", None)
    if context is None or message.endswith("?"):
        return message
    return f"{message.removesuffix('.')}; see {context.command_path} --help"


def _unparsed(mistake: typer.TyperException) -> str | None:
    """typer passes on pydantic's text for a number that is none, which does not quote it."""
    from pydantic import ValidationError

    cause = mistake.__cause__
    if isinstance(mistake, typer.BadParameter) and mistake.param and isinstance(cause, ValidationError):
        first = cause.errors()[0]
        if expected := _EXPECTED.get(first["type"]):
            return f"{mistake.param.opts[0]} must be {expected}, not {first['input']!r}"
    return None
