"""The ribbon tab: addin/excel/ribbon.xml, with a menu entry for each template."""

from xml.sax.saxutils import quoteattr

from cablerel.basics.bundled import bundled
from cablerel.workbooks.templates import TEMPLATES

TEMPLATE_TAG = "template:"


def ribbon_xml() -> str:
    entries = [
        f'<button id="cablerelTemplate{number}" tag="{TEMPLATE_TAG}{name}" '
        f'onAction="CablerelClick" imageMso="FileNew" label={quoteattr(template.title)} '
        f"screentip={quoteattr(template.title)} supertip={quoteattr(template.question)}/>"
        for number, (name, template) in enumerate(TEMPLATES.items(), start=1)
    ]
    source = (bundled("addin") / "excel" / "ribbon.xml").read_text(encoding="utf-8")
    return source.replace("<!-- templates -->", "".join(entries))
