local function sum(first, ...)
  for _, n in ipairs({...}) do first = first + n end
  return first
end
