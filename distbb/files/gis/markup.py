"""The XML of KML and GPX, parsed here first: GDAL reads a bad number as 0, and trips over a long preamble."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from distbb.model.errors import InputError

NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


def parsed(xml: bytes) -> Element:
    """The text is UTF-8 by now, whatever it declares. Nothing is fetched.

    Namespaces are not resolved, as files often use a prefix that they never declare. The root's is dropped.
    """
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate("UTF-8")
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    try:
        parser.Parse(re.sub(rb"^\s*<\?xml\s[^>]*>", lambda found: b"\n" * found[0].count(b"\n"), xml), True)
    except expat.ExpatError as error:
        raise InputError(f"it is not valid XML: {error}") from None
    root = builder.close()
    if prefix := root.tag[: root.tag.find(":") + 1]:
        for element in root.iter():
            element.tag = element.tag.removeprefix(prefix)
    return root


def written(root: Element) -> bytes:
    try:
        return b'<?xml version="1.0" encoding="UTF-8"?>' + ElementTree.tostring(root, "unicode").encode()
    except RecursionError:
        raise InputError("its elements are nested too deeply") from None
