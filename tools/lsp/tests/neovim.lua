-- Edits a project in Neovim with the plugin of tools/editors/nvim. Any failed assertion exits with status 1.

local function line(number)
  return vim.api.nvim_buf_get_lines(0, number - 1, number, true)[1]
end

local function await(what, condition)
  assert(vim.wait(30000, condition, 10), "timed out waiting for " .. what)
end

local function point_at(number, text)
  vim.api.nvim_win_set_cursor(0, { number, line(number):find(text, 1, true) - 1 })
end

local function request(method, extra)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
  local _, response = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000))
  return assert(response.result, vim.inspect(response))
end

local function session()
  vim.o.hidden = true
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { [[let? x' = '"' "a \{R { y } 12 "b"} c" 34]] })
  vim.bo.syntax, vim.bo.buftype, vim.bo.iskeyword = "rl", "nofile", vim.bo.iskeyword .. ",'"
  local groups = { ["?"] = "rlKeyword", ['"'] = "rlCharacter", ["12"] = "rlNumber", c = "rlString", ["34"] = "rlNumber" }
  for text, group in pairs(groups) do
    assert(vim.fn.synIDattr(vim.fn.synID(1, line(1):find(text, 1, true), 0), "name") == group, text)
  end

  vim.cmd("edit main.rl")
  local main = vim.api.nvim_get_current_buf()
  assert(vim.bo.filetype == "rl")
  assert(vim.fn.synIDattr(vim.fn.synID(1, 1, 0), "name") == "rlKeyword")

  await("the misspelling", function() return #vim.diagnostic.get(0) == 1 end)
  local found = vim.diagnostic.get(0)[1]
  assert(line(2):sub(found.col + 1, found.end_col) == "totl", vim.inspect(found))

  point_at(2, "totl")
  local cursor = vim.lsp.util.make_position_params(0, "utf-16").position
  local fixes = request("codeAction", { range = { start = cursor, ["end"] = cursor }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, "utf-16")
  assert(line(2) == 'main=("𝕬𝕬",total [1])', line(2))
  await("a clean file", function() return #vim.diagnostic.get(0) == 0 end)

  point_at(2, "total")
  assert(request("hover").contents.value:find("List Int -server-> Int", 1, true))
  local all = { start = { line = 0, character = 0 }, ["end"] = { line = 9, character = 0 } }
  assert(request("inlayHint", { range = all })[1].label == "→ server")
  assert(#request("references", { context = { includeDeclaration = true } }) == 3)
  assert(request("documentSymbol")[1].name == "main")
  assert(vim.tbl_contains(vim.tbl_map(function(item) return item.label end, request("completion")), "total"))

  vim.lsp.util.apply_workspace_edit(request("rename", { newName = "cost" }), "utf-16")
  vim.lsp.util.apply_text_edits(request("formatting", { options = { tabSize = 2, insertSpaces = true } }), main, "utf-16")
  assert(line(1) == "import Shop.Cart (cost);" and line(2) == 'main = ("𝕬𝕬", cost [1]);', line(2))

  point_at(2, "cost")
  -- Neovim tells the server of the edit to the hidden buffer after a delay of its own.
  await("the renamed definition", function() return pcall(request, "definition") end)
  vim.lsp.buf.definition()
  await("the jump", function() return vim.api.nvim_get_current_buf() ~= main end)
  assert(vim.fn.expand("%:t") == "Cart.rl" and vim.fn.expand("<cword>") == "cost" and vim.bo.modified)

  point_at(1, "sum")
  vim.lsp.buf.definition()
  await("the library", function() return vim.fn.expand("%:t") == "List.rl" and vim.fn.expand("<cword>") == "sum" end)
  assert(vim.bo.readonly and request("hover").contents.value:find("The sum of the numbers", 1, true))
end

local passed, problem = xpcall(session, debug.traceback)
io.stdout:write(passed and "passed\n" or problem .. "\n")
vim.cmd(passed and "qall!" or "cquit")
