-- Uses the servers from Neovim's own client, set up by the lines that the manual gives.
-- Run it in an empty folder, with `ohmic` on the PATH: nvim --clean -l test.lua CHECKOUT EXAMPLE

local checkout, example = arg[1], arg[2]
local passed = 0

local function check(name, actual, expected)
  assert(vim.deep_equal(actual, expected), ('%s: %s is not %s'):format(name, vim.inspect(actual), vim.inspect(expected)))
  passed = passed + 1
  print('ok: ' .. name .. '\n')
end

--- Checks that `read` comes to give `expected`.
local function eventually(name, read, expected)
  vim.wait(30000, function() return vim.deep_equal(read(), expected) end, 10)
  check(name, read(), expected)
end

local function write(path, text)
  local file = assert(io.open(path, 'wb'))
  file:write(text)
  file:close()
end

local function open(path, text)
  write(path, text)
  vim.cmd.edit(vim.fn.fnameescape(path))
  assert(vim.wait(30000, function() return vim.lsp.get_clients({ bufnr = 0 })[1] ~= nil end), 'no server for ' .. path)
end

local function lines() return vim.api.nvim_buf_get_lines(0, 0, -1, true) end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'c') > 0, text)
end

--- The lines with diagnostics, from 1.
local function error_lines()
  return vim.tbl_map(function(it) return it.lnum + 1 end, vim.diagnostic.get(0))
end

local function ask(method)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  local response = assert(client:request_sync('textDocument/' .. method, params, 30000, 0))
  return assert(response.result, vim.inspect(response))
end

local function color() return ((vim.lsp.semantic_tokens.get_at_pos() or {})[1] or {}).type end

local function place() return { vim.fn.expand('%:t'), vim.fn.expand('<cword>') } end

local manual = table.concat(vim.fn.readfile(checkout .. '/docs/language-servers.md'), '\n')
local folder = vim.fn.getcwd() .. '/é #1'
vim.fn.mkdir(folder)
write(folder .. '/shop.ohm', manual:match('```ohm shop.ohm\n(.-)```'))
write(folder .. '/shop.toml', manual:match('```toml shop.toml\n(.-)```'))
assert(load((manual:match('```lua\n(.-)```'):gsub('/path/to', folder))))()

for _, encoding in ipairs({ 'utf-16', 'utf-8' }) do
  vim.lsp.config('shop', { capabilities = { general = { positionEncodings = { encoding } } } })
  open(('%s/%s.shop'):format(folder, encoding), 'item tea "😀" 2;\r\nlist a "é😀" { tea, tea }\r\nitem bun "" 1\r\n')
  check('the encoding ' .. encoding, vim.lsp.get_clients({ bufnr = 0 })[1].offset_encoding, encoding)
  eventually('a syntax error', error_lines, { 3 })
  go_to('bun')
  vim.lsp.buf.code_action({ apply = true })
  eventually('its quick fix', function() return lines()[3] end, 'item bun "" 1;')
  eventually('no error is left', error_lines, {})
  go_to('2')
  eventually('a colour after an emoji', color, 'number')
  go_to('tea,')
  vim.lsp.buf.rename('thé')
  eventually('rename', lines, { 'item thé "😀" 2;', 'list a "é😀" { thé, thé }', 'item bun "" 1;' })
  go_to('thé }')
  vim.cmd.normal('ciwb ')
  go_to('  }')
  check('completion', vim.tbl_map(function(it) return it.label end, ask('completion').items), { 'bun' })
  check('the outline', #ask('documentSymbol'), 3)

  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  vim.cmd('bwipeout!')
  client:stop()
  eventually('a shutdown', function() return vim.lsp.get_client_by_id(client.id) == nil end, true)
end

open(folder .. '/free.shop', 'item air "" free;\n')
eventually('an error under the old grammar', error_lines, { 1 })
vim.fn.writefile({ 'Free <: Shop { number += "free" }' }, folder .. '/shop.ohm', 'a')
eventually('none under the new one', error_lines, {})

write(folder .. '/Base.ohm', 'Base <: JSON {\n  word = letter+\n}\n')
open(folder .. '/child.ohm', 'Child <: Base {\n//+ "1"\nPair=word string\n}\n')
eventually('a failing example', error_lines, { 2 })
vim.lsp.buf.format({ timeout_ms = 30000 })
check('formatting', lines(), { 'Child <: Base {', '  //+ "1"', '  Pair = word string', '}' })
go_to('word')
vim.lsp.buf.rename('name')
eventually('rename in a child', function() return lines()[3] end, '  Pair = name string')
vim.lsp.buf.definition()
eventually('a definition in the unsaved parent', place, { 'Base.ohm', 'name' })
vim.cmd.buffer('child.ohm')
go_to('string')
vim.lsp.buf.definition()
eventually('a definition in a bundled grammar', place, { 'json.ohm', 'string' })
check('which is read-only', vim.fn.getfperm(vim.fn.expand('%')):find('w'), nil)

vim.filetype.add({ extension = { mini = 'mini' } })
vim.lsp.config('mini', { cmd = { example, 'lsp' }, filetypes = { 'mini' } })
vim.lsp.enable('mini')
open(folder .. '/a.mini', 'let a=6*7;\nprint(b);\n')
eventually("the example's checker", error_lines, { 2 })
go_to('*')
check('its hover', ask('hover').contents.value, '`42`')
vim.lsp.buf.format({ timeout_ms = 30000 })
check('its formatter', lines(), { 'let a = 6 * 7;', 'print(b);' })

print(passed .. ' passed, 0 failed\n')
