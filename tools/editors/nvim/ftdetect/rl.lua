-- Neovim takes `.rl` for Ragel unless told otherwise.
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.rl",
  command = "set filetype=rl",
})
