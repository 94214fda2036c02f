"""What the replies of all JPL's services share: a signature, and errors that arrive as replies."""

from typing import Any

from .decoding import Document, quoted

# A new minor version only adds fields. A new major one may change their meaning.
KNOWN_VERSIONS = {"Sentry": ("1.1", "2.0"), "SBDB": ("1.0", "1.1", "1.2", "1.3"), "SBDB query": ("1.0",)}


def check_signature(document: Document, service: str) -> list[str]:
    """Refuse a reply of an unknown major version, and return a warning for an unknown minor one."""
    signature = document.json.get("signature")
    if signature is None:
        return []
    version = str(signature.get("version") if isinstance(signature, dict) else signature)
    known = KNOWN_VERSIONS[service]
    if version in known:
        return []
    doubt = f"{service} signature version {quoted(version)} is not among those known ({', '.join(known)})"
    if version.partition(".")[0] in {name.partition(".")[0] for name in known}:
        return [f"{document.path}: {doubt}; it is read like them"]
    raise document.error(f"{doubt}, so its fields may have changed; update impactbench")


def complaint(reply: Any) -> str | None:
    """The message of an error reply, or None for any other."""
    if isinstance(reply, dict) and not {"data", "orbit", "object"} & reply.keys():
        message = reply.get("error") or reply.get("message")
        return None if message is None else str(message)
    return None
