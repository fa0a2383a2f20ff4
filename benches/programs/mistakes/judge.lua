-- `judge.lua TEXTS` prints the line of the error in each text, or 0. Where the message names the
-- line of an opener, that follows.

for text in assert(io.open(arg[1], "rb")):read("a"):gmatch("([^\0]*)\0") do
  local _, message = load(text:gsub("^#[^\n]*", ""), "=")
  message = message or ":0:"
  print(message:match("^:(%d+):") or 1, message:match(" at line (%d+)%)") or "")
end
