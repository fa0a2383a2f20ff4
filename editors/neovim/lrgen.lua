-- Starts `gen lsp` for .y and .l files. Put this file in ~/.config/nvim/plugin/.
local config = {
  name = "lrgen",
  cmd = { "gen", "lsp" },
  root_dir = vim.fn.getcwd(),
  init_options = { checkOnSave = false },
}
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = { "yacc", "lex" },
  callback = function(event)
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
