-- Drives `plugspec lsp` with Neovim's own client.

local function expect(what, found, wanted)
  assert(vim.deep_equal(found, wanted), what .. ": " .. vim.inspect(found))
end

local function wait_for(count)
  vim.wait(20000, function() return #vim.diagnostic.get(0) == count end)
  expect("diagnostics", #vim.diagnostic.get(0), count)
end

local function ask(method, params)
  params.textDocument = vim.lsp.util.make_text_document_params()
  return select(2, next(assert(vim.lsp.buf_request_sync(0, method, params, 20000)))).result
end

local function main()
  local folder = vim.fn.tempname()
  local before = '  { "id": "o", "name": "名😀", "default": "", "type": '
  vim.fn.mkdir(folder)
  vim.fn.writefile({ "exports.onStart = () => {};" }, folder .. "/a.js")
  vim.fn.writefile({ '{ "id": "a", "name": "A", "script": "a.js", "options": [', before .. '"strnig" }', "] }" },
    folder .. "/plugin.json")
  vim.cmd("edit " .. folder .. "/plugin.json")
  local client = vim.lsp.start_client({ cmd = { vim.env.PLUGSPEC, "lsp" }, root_dir = folder })
  vim.lsp.buf_attach_client(0, client)

  wait_for(1)
  local diagnostic = vim.diagnostic.get(0)[1]
  expect("place in bytes", { diagnostic.lnum, diagnostic.col, diagnostic.end_col }, { 1, #before, #before + 8 })

  vim.api.nvim_win_set_cursor(0, { 2, #before + 2 })
  local position = vim.lsp.util.make_position_params(0, "utf-16").position
  local actions = ask("textDocument/codeAction", {
    range = { start = position, ["end"] = position },
    context = { diagnostics = {} },
  })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  expect("fixed line", vim.fn.getline(2), before .. '"string" }')
  wait_for(0)

  local items = ask("textDocument/completion", { position = position })
  expect("values", vim.tbl_map(function(item) return item.label end, items), { "bool", "string", "number", "select" })
  vim.lsp.util.apply_text_edits({ items[1].textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
  expect("completed line", vim.fn.getline(2), before .. '"bool" }')
  wait_for(1)
end

local ok, failure = pcall(main)
io.stdout:write(ok and "Neovim: diagnostic, quick fix and completion work\n" or failure .. "\n")
vim.cmd(ok and "qall!" or "cquit!")
