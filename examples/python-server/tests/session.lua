-- Works on shapes.py as a user would, and prints what the editor then has.
local function say(...)
  io.stdout:write(table.concat({ ... }, " "), "\n")
end

local function diagnostics()
  local lines = {}
  for _, it in ipairs(vim.diagnostic.get(0)) do
    local marked = vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col)
    -- The words of a syntax error may improve, so only the first is compared.
    local message = it.message:match("^expected") or it.message
    table.insert(lines, ("%d [%s] %s"):format(it.lnum + 1, marked, message))
  end
  return table.concat(lines, "; ")
end

local function await(count)
  local has_come = vim.wait(120000, function() return #vim.diagnostic.get(0) == count end, 10)
  assert(has_come, "still waiting, with " .. diagnostics())
  say("diagnostics:", diagnostics())
end

local function shown(symbols)
  local names = vim.tbl_map(function(it)
    local kind = vim.lsp.protocol.SymbolKind[it.kind]
    return kind .. " " .. it.name .. (it.children and " (" .. shown(it.children) .. ")" or "")
  end, symbols)
  return table.concat(names, ", ")
end

local function outline()
  local params = { textDocument = vim.lsp.util.make_text_document_params() }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/documentSymbol", params, 120000))
  say("outline:", shown(answer.result))
end

--- Types `keys` at the first match of the pattern.
local function press(pattern, keys)
  vim.cmd("normal! gg0")
  assert(vim.fn.search(pattern, "cW") > 0, pattern)
  vim.cmd("normal! " .. keys)
end

local function session()
  vim.cmd("edit shapes.py")
  await(1)
  outline()

  press([[def area(self)\zs:]], "x")
  await(2)
  outline()
  press("def area", "A:")
  await(1)

  -- The columns after a wide character differ between bytes, characters and UTF-16.
  press([[, pi)]], "a 1")
  await(2)
  press([[, \zs1 pi)]], "2x")
  await(1)

  press("tau", "l")
  vim.ui.select = function(items, _, choose)
    say("fix:", #items)
    choose(items[1])
  end
  vim.lsp.buf.code_action()
  await(0)
  vim.cmd("silent write")
end

local ok, why = pcall(session)
if not ok then
  io.stderr:write(why, "\n")
end
vim.cmd(ok and "qall!" or "cquit")
