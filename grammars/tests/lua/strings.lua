--[[ A long comment ]]
io.stdout:write([==[a]]b]==] .. 'c\n', -2 ^ 0x10)
