"""Headless Neovim, with the configuration that the docs give."""

import json
import os
import re
import subprocess
import sysconfig

PROBE = """
local function codes()
  return vim.tbl_map(function(each) return each.code or each.user_data.lsp.code end, vim.diagnostic.get(0))
end
vim.wait(60000, function() return vim.tbl_contains(codes(), "superfluous-event") end)
local where = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 3, character = 10 } }
local hover
vim.wait(60000, function()
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/hover", where, 60000))
  hover = reply.result.contents.value
  return not hover:find("Still")
end)
vim.fn.writefile({ vim.fn.json_encode({ codes = codes(), hover = hover }) }, "seen.json")
"""


def test_diagnostics_and_a_hover(program, checkout, examples, tmp_path):
    (configuration,) = re.findall(
        r"```lua\n(.*?)```", (checkout / "docs/editors.md").read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "init.lua").write_text(configuration)
    (tmp_path / "probe.lua").write_text(PROBE)
    env = os.environ | {"HOME": str(tmp_path), "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    words = [
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        "init.lua",
        examples / "hydraulic-electric.ft",
        "+luafile probe.lua",
        "+qa!",
    ]
    subprocess.run([program("nvim"), *words], cwd=tmp_path, env=env, stdin=subprocess.DEVNULL, check=True, timeout=180)
    seen = json.loads((tmp_path / "seen.json").read_text(encoding="utf-8"))
    assert {"superfluous-event", "propagation-cycle"} <= set(seen["codes"]) and "2 minimal cut sets" in seen["hover"]
