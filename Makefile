PYTHON ?= python3
SCRIPTS := $(if $(filter Windows_NT,$(OS)),Scripts,bin)
BIN := $(CURDIR)/.venv/$(SCRIPTS)
NPM := npm --prefix vscode-extension
INSTALLED := .venv/installed vscode-extension/node_modules/.package-lock.json

.PHONY: installed demo test quick lint test-python test-editor test-small test-bundled code-server test-wine wheel vsix bundle editor bench

demo: $(INSTALLED)
	"$(BIN)/faultlens" check examples/fire-protection.ft
	"$(BIN)/faultlens" cutsets examples/fire-protection.ft
	"$(BIN)/faultlens" timeline examples/hipps/hipps.ft

installed: $(INSTALLED)

test: $(INSTALLED)
	$(MAKE) -j3 lint bundle code-server
	$(MAKE) --assume-old=bundle test-python
	$(MAKE) --assume-old=bundle -j2 test-editor

# For daily work: no Node, no editor and no reference models.
quick: .venv/installed
	"$(BIN)/ruff" check .
	"$(BIN)/mypy"
	FAULTLENS_SEEDS=10 FAULTLENS_REFERENCE= "$(BIN)/pytest" -n auto -q tests/syntax tests/model tests/checks tests/ide tests/engines tests/analysis

lint: $(INSTALLED)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"
	$(NPM) run lint

test-python: bundle
	FAULTLENS_DIST="$(CURDIR)/dist" "$(BIN)/pytest" -n auto --dist worksteal

test-editor: test-small test-bundled

# The two forms of the extension. Each mostly waits for its editor, so they can run side by side.
test-small test-bundled: bundle code-server
	FAULTLENS_BIN="$(BIN)" $(NPM) run $(subst -,:,$@)

code-server: $(INSTALLED)
	$(NPM) run test:prepare

# The Python tests, and those of a bundle, as on Windows.
test-wine: wheel
	"$(BIN)/python" -m tools.wine -m tools.bundle build/wine/bundle build/wine/dist
	cp dist/*.whl build/wine/dist
	FAULTLENS_DIST=build/wine/dist "$(BIN)/python" -m tools.wine -m pytest -n auto --dist worksteal

wheel: .venv/installed
	rm -rf build/lib dist/*.whl
	"$(BIN)/python" -m pip wheel --quiet --no-deps --wheel-dir dist .

vsix: $(INSTALLED) wheel
	$(NPM) run package

# In an environment of its own, so that no tool of the tests can get into it.
bundle: vsix
	rm -rf build/bundle
	$(PYTHON) -m venv --without-pip build/bundle/env
	"$(BIN)/python" -m pip --python build/bundle/env install --quiet --no-compile "$$(ls dist/*.whl)[bundle]"
	build/bundle/env/$(SCRIPTS)/python -m tools.bundle build/bundle dist
	$(NPM) run package -- ../build/bundle/faultlens

editor: vsix
	@if command -v code >/dev/null; then code --install-extension dist/faultlens.vsix --force; \
	else echo 'There is no `code` on the PATH. In VS Code, run "Extensions: Install from VSIX" on dist/faultlens.vsix.'; fi

bench: .venv/installed
	"$(BIN)/python" -m compileall -q server
	"$(BIN)/python" -m benchmarks $(ONLY)

.venv/installed: pyproject.toml setup.py $(wildcard server/faultlens/engines/kernel/*.[ch])
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@# The compat mode adds a path, where the default would add an import hook to every start.
	"$(BIN)/python" -m pip install --quiet --disable-pip-version-check --editable '.[dev]' --config-settings editable_mode=compat
	"$(BIN)/python" -m compileall -q server
	touch $@

vscode-extension/node_modules/.package-lock.json: vscode-extension/package-lock.json
	$(NPM) ci --no-audit --no-fund --loglevel=error
