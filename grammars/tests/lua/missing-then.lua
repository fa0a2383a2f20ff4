if ready
  go()
end
