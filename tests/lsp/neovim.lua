-- Works on the files of the current folder as a user would, and prints what the editor then has.
local function say(...)
  io.stdout:write(table.concat({ ... }, " "), "\n")
end

local function await(what, condition)
  assert(vim.wait(120000, condition, 10), "still waiting for " .. what)
end

--- Puts the cursor on the first match, after a `\zs` if the pattern has one.
local function go(pattern)
  vim.cmd("normal! gg0")
  assert(vim.fn.search(pattern, "cW") > 0, pattern)
end

local function place()
  return vim.fn.expand("%:.") .. ":" .. vim.fn.line(".") .. ":" .. vim.fn.expand("<cword>")
end

local function count()
  return #vim.diagnostic.get(0)
end

local function session()
  vim.cmd("edit main.y")
  await("the server", function()
    local client = (vim.lsp.get_clients or vim.lsp.get_active_clients)()[1]
    return client and client.initialized
  end)

  go([[use_it(\$\zsNAME]])
  vim.cmd("normal! xp")
  await("a diagnostic", function() return count() > 0 end)
  local found = vim.diagnostic.get(0)[1]
  local line = vim.fn.getline(found.lnum + 1)
  say("diagnostic", line:sub(found.col + 1, found.end_col), vim.split(found.message, "\n")[1])
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  await("the fix", function() return count() == 0 end)
  say("fixed", vim.fn.getline("."):match("use_it.%$%a+"))

  go([[\$\zsleft]])
  local at = vim.lsp.util.make_position_params(0, "utf-16")
  local _, hover = next(vim.lsp.buf_request_sync(0, "textDocument/hover", at, 120000))
  say("hover", vim.split(hover.result.contents.value, "\n")[2])

  go([[@\zsNAME]])
  vim.lsp.buf.definition()
  await("the jump", function() return vim.fn.expand("%:t") == "tokens.y" end)
  say("definition", place())
  vim.lsp.buf.rename("WORD")
  await("the rename", function() return vim.fn.expand("<cword>") == "WORD" end)
  vim.cmd("silent wall")

  vim.cmd("edit main.y")
  local format = vim.lsp.buf.format or function() vim.lsp.buf.formatting_sync(nil, 120000) end
  format({ timeout_ms = 120000 })
  vim.cmd("silent write")
end

local ok, why = pcall(session)
if not ok then
  io.stderr:write(why, "\n")
end
vim.cmd(ok and "qall!" or "cquit")
