-- What a user does in Neovim. Each step gives a value, and the suite gets them all in result.json.
local result = {}

-- The steps are a coroutine, so that Neovim's own loop takes the keys, as it does a user's.
local function wait(condition)
  local steps, deadline = coroutine.running(), os.time() + 40
  while not condition() do
    assert(os.time() < deadline, debug.traceback('waited in vain'))
    vim.defer_fn(function() coroutine.resume(steps) end, 20)
    coroutine.yield()
  end
end

local function keys(text)
  vim.g.typed = false
  vim.api.nvim_input(text .. '<Cmd>let g:typed = v:true<CR>')
  wait(function() return vim.g.typed end)
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), '\n')
end

local function after_edit(action)
  local old = text_of(0)
  action()
  wait(function() return text_of(0) ~= old end)
  return text_of(0)
end

local function marked()
  return vim.tbl_map(function(found)
    return vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)
  end, vim.diagnostic.get(0))
end

local function popup(action)
  action()
  wait(function() return #vim.api.nvim_list_wins() > 1 end)
  local window = vim.api.nvim_list_wins()[2]
  local text = text_of(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  return text
end

local function menu(typed)
  keys('Go' .. typed)
  vim.api.nvim_input('<C-x><C-o>')
  wait(function() return vim.fn.pumvisible() == 1 end)
  local words = vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items)
  keys('<Esc>dd')
  table.sort(words)
  return words
end

local function steps()
  wait(function() return #marked() > 0 end)
  result.error = marked()
  keys('/raduis<CR>cwradius<Esc>')
  wait(function() return #marked() == 0 end)

  keys('gg/TORUS<CR>')
  result.hover = popup(vim.lsp.buf.hover)
  keys('w')
  result.signature = popup(vim.lsp.buf.signature_help)
  result.keywords = menu('CAMERA { FO')
  result.materials = menu('CUBE { MATERIAL go')

  keys('GoWHILE 1 { }<Esc>')
  wait(function() return vim.inspect(vim.diagnostic.get(0)):find('check') end)
  keys('dd')

  vim.lsp.buf.document_symbol()
  wait(function() return #vim.fn.getloclist(0) + #vim.fn.getqflist() > 0 end)
  keys(':cclose | lclose<CR>')
  result.outline = vim.tbl_map(function(item) return item.text:match('%S+$') end,
                               vim.list_extend(vim.fn.getloclist(0), vim.fn.getqflist()))

  keys('gg/ring<CR>')
  vim.lsp.buf.definition()
  wait(function() return vim.fn.expand('%:t') ~= 'a.scn' end)
  result.definition = { vim.fn.expand('%:t'), vim.fn.getline('.'):sub(vim.fn.col('.')) }
  result.parts = after_edit(function() vim.lsp.buf.rename('hoop') end)
  keys(':buffer a.scn<CR>')
  result.scene = after_edit(vim.lsp.buf.format or vim.lsp.buf.formatting)
end

vim.o.completeopt = 'menuone,noselect'
coroutine.wrap(function()
  local ok, why = pcall(steps)
  result.failure = not ok and why or nil
  vim.fn.writefile({ vim.fn.json_encode(result) }, 'result.json')
  vim.cmd('quitall!')
end)()
