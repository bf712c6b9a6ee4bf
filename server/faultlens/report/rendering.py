"""Turns the evidence into the bytes of a report."""

from faultlens.formats.foreign import ending_of
from faultlens.report.document import document_of
from faultlens.report.evidence import Evidence


def rendered(evidence: Evidence, path: str) -> tuple[bytes, list[str]]:
    """The report's bytes, and a warning for whatever does not print. A path in `.pdf` gets PDF, any other HTML."""
    if ending_of(path) == ".pdf":
        from faultlens.report.pdf import as_pdf

        return as_pdf(document_of(evidence, "pdf"))
    from faultlens.report.html import as_html

    return as_html(document_of(evidence, "html")).encode(), []
