-- Starts this server for Python files. After `cargo install --path .`, put this file in ~/.config/nvim/plugin/.
local config = { name = "python-server", cmd = { "python-server" }, root_dir = vim.fn.getcwd() }
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = "python",
  callback = function(event)
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
