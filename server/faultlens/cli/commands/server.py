"""`faultlens server`."""

from argparse import SUPPRESS, ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--stdio", action="store_true", help="accepted for the clients that pass it; it is the only mode"
    )
    parser.add_argument("--clientProcessId", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    from faultlens.lsp.app import serve

    return serve()
