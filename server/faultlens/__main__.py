from faultlens.cli.main import run

run()
