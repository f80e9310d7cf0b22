local i = 0
while i < n do
  local j = 0
  while j < n do s = s + i * j - j; j = j + 1 end
  i = i + 1
end
