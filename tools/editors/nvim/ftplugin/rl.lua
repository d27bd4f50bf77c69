-- Sets up a buffer of rpcc source, and attaches the language server to it.

vim.bo.commentstring = "// %s"
vim.bo.comments = ":///,://"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
vim.opt_local.iskeyword:append("'")

---@type string[]
local command = vim.g.rpcc_lsp_command or { "rpcc", "lsp" }
if vim.fn.executable(command[1]) == 0 then
  return
end

---One server serves all buffers, since it finds each file's project by itself.
---@return integer? client_id
local function client()
  ---@type integer?
  local id = vim.g.rpcc_lsp_client
  if not (id and vim.lsp.get_client_by_id(id)) then
    local config = { name = "rpcc", cmd = command, init_options = { coerce = vim.g.rpcc_coerce == true } }
    id = vim.lsp.start and vim.lsp.start(config, { attach = false }) or vim.lsp.start_client(config)
    vim.g.rpcc_lsp_client = id
  end
  return id
end

local id = client()
if id then
  vim.lsp.buf_attach_client(0, id)
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
  end
end
